using CdsFunctions.Domain.Securities.Depository;
using CdsFunctions.Domain.Securities.Funds;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Prices;
using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Domain.Securities.Settlement;
using CdsFunctions.Domain.Securities.Trades;

namespace CdsFunctions.Domain.Securities;

/// <summary>The depository and its continuous net settlement service. Each part belongs to the folder of its type.</summary>
[MemoryPackable]
public sealed partial record SecuritiesBook(
    Charter Charter,
    Register Register,
    PriceHistory Prices,
    TradeRecord Trades,
    NovationDesk Novation,
    CnsPositions Positions,
    TftTrades Tft,
    Holdings Holdings,
    FundsAccounts Funds,
    Agenda Agenda) : IBook
{
    public static readonly SecuritiesBook Empty = new(
        Charter.Default,
        Register.Empty,
        PriceHistory.Empty,
        TradeRecord.Empty,
        NovationDesk.Empty,
        CnsPositions.Empty,
        TftTrades.Empty,
        Holdings.Empty,
        FundsAccounts.Empty,
        Agenda.Empty);

    /// <summary>What arrives after the close belongs to the next business day.</summary>
    public DateOnly BusinessDate(Moment at) => Charter.Calendar.BusinessDate(at, Charter.Get(Settings.Close));

    public Stamp StampOf(Envelope envelope) => new(BusinessDate(envelope.At), envelope.At, envelope.Sequence);

    // A holiday that is lifted can free any pending item.
    public IBook WithCharter(Charter charter) => this with { Charter = charter, Agenda = Agenda.Everything };

    public Roles RolesOf(PartyId party) =>
        Charter.RolesOf(party) | (Register.Participants.Contains(party) ? Roles.Participant : Roles.None);

    public IBook AfterInstruction(Envelope envelope) => Settling.Pass(this, StampOf(envelope)).Book;

    public StepResult Run(string step, Stamp stamp) => SecuritiesSteps.Run(this, step, stamp);

    public void ProveBalanceSince(IBook earlier)
    {
        var before = (SecuritiesBook)earlier;
        Positions.ProveBalanceSince(before.Positions);
        Holdings.ProveBalanceSince(before.Holdings);
        Funds.ProveBalanceSince(before.Funds);
    }
}
