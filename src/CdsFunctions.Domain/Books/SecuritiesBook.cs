using CdsFunctions.Domain.Core.Optimisation;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Securities.Batch;
using CdsFunctions.Domain.Securities.Billing;
using CdsFunctions.Domain.Securities.Capture;
using CdsFunctions.Domain.Securities.Default;
using CdsFunctions.Domain.Securities.Events;
using CdsFunctions.Domain.Securities.Ledgers.Depository;
using CdsFunctions.Domain.Securities.Ledgers.Funds;
using CdsFunctions.Domain.Securities.Limits;
using CdsFunctions.Domain.Securities.Limits.Rings;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Domain.Securities.Operations;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Positions.Trades;
using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Domain.Securities.RiskFunds;
using CdsFunctions.Domain.Securities.RiskFunds.Rings;
using CdsFunctions.Domain.Securities.Settlement;
using CdsFunctions.Domain.Securities.Settlement.BuyIns;
using CdsFunctions.Domain.Securities.Settlement.NetDeliveries;
using CdsFunctions.Domain.Shared.Default;
using CdsFunctions.Domain.Shared.InterBook;
using CdsFunctions.Domain.Shared.Prices;
using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Books;

/// <summary>
/// The depository and its continuous net settlement service. Each part belongs to the folder of its type.
/// </summary>
/// <param name="Alerts">What the operator must be told, whether a step or a file brought it about.</param>
/// <param name="Snapshots">The book as some steps left it. Each shares all its pages with the book that it was.</param>
[MemoryPackable]
public sealed partial record SecuritiesBook(
    SharedReferenceData SharedData,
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
    SettlementRecheckSet Recheck,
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
    Journal<IInterBookMessage> InterBookMessages,
    Table<StepId, Page<SecuritiesBook>> Snapshots
) : IBook
{
    public static readonly SecuritiesBook Empty = new(
        SharedReferenceData.Default,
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
        SettlementRecheckSet.Empty,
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
        Journal.Empty<IInterBookMessage>(),
        new()
    );

    /// <summary>The securities book tells its participants by broadcast, and sends no notices.</summary>
    Journal<MemberNotice> IBook.Notices => Journal.Empty<MemberNotice>();

    /// <summary>What arrives after the close belongs to the next business day.</summary>
    public DateOnly BusinessDate(Moment at) => SharedData.Calendar.BusinessDate(at, SharedData.Get(Settings.Close));

    public PostingContext ContextOf(Envelope envelope) =>
        new(BusinessDate(envelope.At), envelope.At, envelope.Sequence);

    /// <summary>The book as a step left it, or an empty one if that step has not run.</summary>
    public SecuritiesBook After(string step, DateOnly date) => Snapshots.Find(new(date, step))?.Value ?? Empty;

    /// <summary>The book at the last close that was not after a date, or an empty one if there was none.</summary>
    public SecuritiesBook AtOrBeforeClose(DateOnly date) =>
        Snapshots.Floor(new(date, StepNames.Close)) is not var (step, snapshot) ? Empty
        : step.Name == StepNames.Close ? snapshot.Value
        : AtOrBeforeClose(step.Date.AddDays(-1));

    /// <summary>Whether a trade came confirmed, from a marketplace or the operator.</summary>
    public bool IsFromExchange(Trade trade) =>
        trade.Terms.Conditions.Type != Allotment.TradeType && !Entered.All.Contains(EntryKey.Of(trade));

    /// <summary>Whether a confirmed trade has not since been cancelled, or replaced by a change.</summary>
    public bool Stands(Trade trade) =>
        Entered.All.Find(EntryKey.Of(trade)) is not { } entered || (entered.IsLive && entered.Number == trade.Number);

    // A holiday that is lifted, or a new exchange rate, can free any pending item.
    public IBook WithSharedData(SharedReferenceData sharedData) =>
        this with
        {
            SharedData = sharedData,
            Rings = Rings.Outdated(),
            Recheck = SettlementRecheckSet.Everything,
        };

    public Roles RolesOf(PartyId party) =>
        SharedData.RolesOf(party) | (Register.Participants.Contains(party) ? Roles.Participant : Roles.None);

    public IBook AfterInstruction(Envelope envelope) =>
        RealTimeSettlement.Pass(RingLimits.Refresh(this, ContextOf(envelope)), ContextOf(envelope)).Book;

    public RuleResult<IBook> Receive(IReadOnlyList<IInterBookMessage> messages, Envelope envelope)
    {
        messages.RequireAll(BookName.Securities, message =>
            message is StressLoaded or DefaultMove or NetsOrdered or MemberLedgersChanged or DeliveryOrder
        );
        var book = this with
        {
            Stress = Stress.With(messages.OfType<StressLoaded>().SelectMany(message => message.Moves)),
        };
        book = messages
            .OfType<DefaultMove>()
            .Aggregate(book, (current, move) => ParticipantDefault.Procedure.Move(current, move, ContextOf(envelope)));
        book = messages
            .OfType<NetsOrdered>()
            .Aggregate(book, (current, cycle) => NetInstructions.ApplyCycle(current, cycle, ContextOf(envelope)));
        book = messages.OfType<MemberLedgersChanged>().Aggregate(book, NetInstructions.Redirect);
        return DerivativeDeliveries
            .Take(book, messages.OfType<DeliveryOrder>(), envelope)
            .Map(taken => taken.AfterInstruction(envelope));
    }

    public IEnumerable<DefaultWait> OpenDefaults() => ParticipantDefault.Procedure.Waits(this);

    public StepResult Run(string step, PostingContext context, ISolver solver, Netter? netter = null) =>
        SecuritiesSteps.Run(this, step, context, solver, netter ?? NettingJob.Run);

    public void ProveBalanceSince(IBook earlier)
    {
        var before = (SecuritiesBook)earlier;
        Positions.ProveBalanceSince(before.Positions);
        Holdings.ProveBalanceSince(before.Holdings);
        Funds.ProveBalanceSince(before.Funds);
    }

    /// <summary>Tells later features which TFT trades have just settled. The order of the calls is a business rule.</summary>
    [Hook]
    internal SecuritiesBook AfterSettlement(List<PricedTrade> trades, PostingContext context)
    {
        var reported = DerivativeDeliveries.Report(this, trades, context);
        return ClaimProcessing.Release(reported, trades, context);
    }

    /// <summary>Asks later features which securities must not settle in CNS on a date.</summary>
    [Hook]
    internal HashSet<Isin> RestrictedSecurities(DateOnly date) => Events.Restricted(date);

    internal SecuritiesBook Announce(PostingContext context, params IEnumerable<Broadcast> broadcasts) =>
        this with
        {
            Broadcasts = Broadcasts.Append(context, broadcasts),
        };

    internal SecuritiesBook Alert(PostingContext context, params IEnumerable<string> alerts) =>
        this with
        {
            Alerts = Alerts.Append(context, alerts),
        };

    internal SecuritiesBook Remember(string step, DateOnly date) =>
        this with
        {
            Snapshots = Snapshots.With(new(date, step), new(this with { Snapshots = new() })),
        };
}
