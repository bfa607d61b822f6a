using CdsFunctions.Domain.Optimisation;
using CdsFunctions.Domain.Risk.Funds;
using CdsFunctions.Domain.Risk.Rings;
using CdsFunctions.Domain.Risk.Statistics;
using CdsFunctions.Domain.Risk.Waterfall;
using CdsFunctions.Domain.Securities.Batch;
using CdsFunctions.Domain.Securities.Billing;
using CdsFunctions.Domain.Securities.BuyIns;
using CdsFunctions.Domain.Securities.Confirmation;
using CdsFunctions.Domain.Securities.Controls;
using CdsFunctions.Domain.Securities.Depository;
using CdsFunctions.Domain.Securities.Events;
using CdsFunctions.Domain.Securities.Funds;
using CdsFunctions.Domain.Securities.Limits;
using CdsFunctions.Domain.Securities.NetDeliveries;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Domain.Securities.Operations;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Prices;
using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Domain.Securities.Settlement;
using CdsFunctions.Domain.Securities.Trades;

namespace CdsFunctions.Domain.Securities;

/// <summary>
/// The depository and its continuous net settlement service. Each part belongs to the folder of its type.
/// </summary>
/// <param name="Alerts">What the operator must be told, whether a step or a file brought it about.</param>
/// <param name="Snapshots">The book as some steps left it. Each shares all its pages with the book that it was.</param>
[MemoryPackable]
public sealed partial record SecuritiesBook(
    Charter Charter,
    Register Register,
    CurrentPrices Prices,
    PriceHistory History,
    TradeRecord Trades,
    EnteredTrades Entered,
    NovationRegister Novation,
    CnsPositions Positions,
    TftTrades Tft,
    Holdings Holdings,
    FundsAccounts Funds,
    CreditLines Credit,
    CollateralBasis Collateral,
    PledgeRegister Pledges,
    BuyInRegister BuyIns,
    Bills Bills,
    Table<PaymentKey, PaymentStatus> Payments,
    Agenda Agenda,
    Journal<BatchResult> Batches,
    Journal<Broadcast> Broadcasts,
    EventRegister Events,
    Table<Isin, Assessment> Assessments,
    StressScenarios Stress,
    ParticipantFund Fund,
    DefaultFund DefaultFund,
    Contributions Contributions,
    CreditRings Rings,
    DefaultRegister Defaults,
    DerivativeDeliveries Deliveries,
    NetInstructions Nets,
    [property: Prose] Journal<string> Alerts,
    Journal<IMemo> Memos,
    Table<StepId, Page<SecuritiesBook>> Snapshots
) : IBook
{
    public static readonly SecuritiesBook Empty = new(
        Charter.Default,
        Register.Empty,
        CurrentPrices.Empty,
        PriceHistory.Empty,
        TradeRecord.Empty,
        EnteredTrades.Empty,
        NovationRegister.Empty,
        CnsPositions.Empty,
        TftTrades.Empty,
        Holdings.Empty,
        FundsAccounts.Empty,
        CreditLines.Empty,
        CollateralBasis.Empty,
        PledgeRegister.Empty,
        BuyInRegister.Empty,
        Bills.Empty,
        new(),
        Agenda.Empty,
        Journal.Empty<BatchResult>(),
        Journal.Empty<Broadcast>(),
        EventRegister.Empty,
        new(),
        StressScenarios.Empty,
        ParticipantFund.Empty,
        DefaultFund.Empty,
        Contributions.Empty,
        CreditRings.Empty,
        DefaultRegister.Empty,
        DerivativeDeliveries.Empty,
        NetInstructions.Empty,
        Journal.Empty<string>(),
        Journal.Empty<IMemo>(),
        new()
    );

    /// <summary>What arrives after the close belongs to the next business day.</summary>
    public DateOnly BusinessDate(Moment at) => Charter.Calendar.BusinessDate(at, Charter.Get(Settings.Close));

    public Stamp StampOf(Envelope envelope) => new(BusinessDate(envelope.At), envelope.At, envelope.Sequence);

    /// <summary>The book as a step left it, or an empty one if that step has not run.</summary>
    public SecuritiesBook After(string step, DateOnly date) => Snapshots.Find(new(date, step))?.Value ?? Empty;

    /// <summary>The book at the last close that was not after a date, or an empty one if there was none.</summary>
    public SecuritiesBook AtOrBeforeClose(DateOnly date) =>
        Snapshots.Floor(new(date, StepNames.Close)) is not var (step, snapshot) ? Empty
        : step.Name == StepNames.Close ? snapshot.Value
        : AtOrBeforeClose(step.Date.AddDays(-1));

    /// <summary>Whether a trade came confirmed, from a marketplace or the operator.</summary>
    public bool IsFromExchange(Trade trade) =>
        trade.Terms.Conditions.Type != Allotment.TradeType
        && !Entered.All.Contains(EntryKey.Of(trade));

    /// <summary>Whether a confirmed trade has not since been cancelled, or replaced by a change.</summary>
    public bool Stands(Trade trade) =>
        Entered.All.Find(EntryKey.Of(trade)) is not { } entered
        || (entered.IsLive && entered.Number == trade.Number);

    // A holiday that is lifted, or a new exchange rate, can free any pending item.
    public IBook WithCharter(Charter charter) =>
        this with
        {
            Charter = charter,
            Rings = Rings.Outdated(),
            Agenda = Agenda.Everything,
        };

    public Roles RolesOf(PartyId party) =>
        Charter.RolesOf(party) | (Register.Participants.Contains(party) ? Roles.Participant : Roles.None);

    public IBook AfterInstruction(Envelope envelope) =>
        Settling.Pass(RingLimits.Refresh(this, StampOf(envelope)), StampOf(envelope)).Book;

    public Decision<IBook> Receive(IReadOnlyList<IMemo> memos, Envelope envelope)
    {
        var book = this with { Stress = Stress.With(memos.OfType<StressLoaded>().SelectMany(memo => memo.Moves)) };
        book = memos
            .OfType<DefaultMove>()
            .Aggregate(book, (sofar, move) => ParticipantDefault.Procedure.Move(sofar, move, StampOf(envelope)));
        book = memos
            .OfType<NetsOrdered>()
            .Aggregate(book, (sofar, cycle) => NetInstructions.Take(sofar, cycle, StampOf(envelope)));
        book = memos.OfType<LedgersNamed>().Aggregate(book, NetInstructions.Redirect);
        return DerivativeDeliveries
            .Take(book, memos.OfType<DeliveryOrder>(), envelope)
            .Map(taken => taken.AfterInstruction(envelope));
    }

    public IEnumerable<DefaultWait> OpenDefaults() => ParticipantDefault.Procedure.Waits(this);

    public StepResult Run(string step, Stamp stamp, ISolver solver, Netter? netter = null) =>
        SecuritiesSteps.Run(this, step, stamp, solver, netter ?? NettingJob.Run);

    public void ProveBalanceSince(IBook earlier)
    {
        var before = (SecuritiesBook)earlier;
        Positions.ProveBalanceSince(before.Positions);
        Holdings.ProveBalanceSince(before.Holdings);
        Funds.ProveBalanceSince(before.Funds);
    }

    internal SecuritiesBook Tell(Stamp stamp, params IEnumerable<Broadcast> news) =>
        this with
        {
            Broadcasts = Broadcasts.Append(stamp, news),
        };

    internal SecuritiesBook Alert(Stamp stamp, params IEnumerable<string> alerts) =>
        this with
        {
            Alerts = Alerts.Append(stamp, alerts),
        };

    internal SecuritiesBook Remember(string step, DateOnly date) =>
        this with
        {
            Snapshots = Snapshots.With(new(date, step), new(this with { Snapshots = new() })),
        };
}
