using CdsFunctions.Domain.Core.Optimisation;
using CdsFunctions.Domain.Derivatives.ClearingFund;
using CdsFunctions.Domain.Derivatives.Declarations;
using CdsFunctions.Domain.Derivatives.Default;
using CdsFunctions.Domain.Derivatives.Deliveries;
using CdsFunctions.Domain.Derivatives.Exercise;
using CdsFunctions.Domain.Derivatives.Fees;
using CdsFunctions.Domain.Derivatives.FixedIncome;
using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Margin.Settlement;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Positions.Confirmations;
using CdsFunctions.Domain.Derivatives.Positions.Prices;
using CdsFunctions.Domain.Derivatives.Positions.Trades;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Domain.Shared.Default;
using CdsFunctions.Domain.Shared.InterBook;
using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Books;

/// <summary>The derivatives clearing house. Each part belongs to the folder of its type.</summary>
/// <param name="Snapshots">
/// The book as each calculation left it. Each shares its pages with the book that it was.
/// </param>
[MemoryPackable]
public sealed partial record DerivativesBook(
    SharedReferenceData SharedData,
    Listing Listing,
    Underlyings Underlyings,
    SettlementPrices Prices,
    Blotter Trades,
    OpenInterest Positions,
    UnconfirmedItems Unconfirmed,
    DeclarationRegister Gcm,
    MarginRecord Margins,
    CollateralAccounts Collateral,
    DailySettlement Settlement,
    PaymentRegister Payments,
    FeeAccounts Fees,
    ExerciseRegister Exercises,
    DeliveryRegister Deliveries,
    FixedIncomeRegister FixedIncome,
    StressScenarios Stress,
    ClearingFundRegister Fund,
    DefaultRegister Defaults,
    [property: Prose] Journal<string> Alerts,
    Journal<MemberNotice> Notices,
    Journal<IInterBookMessage> InterBookMessages,
    Table<DateOnly, Page<DerivativesBook>> Snapshots
) : IBook
{
    public static readonly DerivativesBook Empty = new(
        SharedReferenceData.Default,
        Listing.Empty,
        Underlyings.Empty,
        SettlementPrices.Empty,
        Blotter.Empty,
        OpenInterest.Empty,
        UnconfirmedItems.Empty,
        DeclarationRegister.Empty,
        MarginRecord.Empty,
        CollateralAccounts.Empty,
        DailySettlement.Empty,
        PaymentRegister.Empty,
        FeeAccounts.Empty,
        ExerciseRegister.Empty,
        DeliveryRegister.Empty,
        FixedIncomeRegister.Empty,
        StressScenarios.Empty,
        ClearingFundRegister.Empty,
        DefaultRegister.Empty,
        Journal.Empty<string>(),
        Journal.Empty<MemberNotice>(),
        Journal.Empty<IInterBookMessage>(),
        new()
    );

    /// <summary>Declarations and position changes belong to today until the calculation.</summary>
    public DateOnly BusinessDate(Moment at) =>
        SharedData.Calendar.BusinessDate(at, SharedData.Get(DerivativesSettings.GcmCalculation));

    /// <summary>The date of the next run of expiry. It is still today for a while after the calculation.</summary>
    public DateOnly ExpiryDate(Moment at) =>
        SharedData.Calendar.BusinessDate(at, SharedData.Get(DerivativesSettings.Expiry));

    public PostingContext ContextOf(Envelope envelope) =>
        new(BusinessDate(envelope.At), envelope.At, envelope.Sequence);

    /// <summary>The book as that date's calculation left it, or an empty one if there has been none.</summary>
    public DerivativesBook AtClose(DateOnly date) => Snapshots.Find(date)?.Value ?? Empty;

    /// <summary>Whether it is the business day that follows the last calculation, or there has been none.</summary>
    public bool IsOpen(DateOnly date) =>
        Prices.FixedOn is not { } last || date == SharedData.Calendar.NextBusinessDay(last);

    public IBook WithSharedData(SharedReferenceData sharedData) => this with { SharedData = sharedData };

    public Roles RolesOf(PartyId party) =>
        SharedData.RolesOf(party) | (Listing.Members.Contains(party) ? Roles.Member : Roles.None);

    public IBook AfterInstruction(Envelope envelope) => this with { Margins = Margins.Outdated() };

    public RuleResult<IBook> Receive(IReadOnlyList<IInterBookMessage> messages, Envelope envelope)
    {
        messages.RequireAll(BookName.Derivatives, message =>
            message
                is DeliveryBooked
                    or DeliverySettled
                    or SecuritiesRetyped
                    or HaircutsSet
                    or NetsSettled
                    or DefaultMove
        );
        var context = ContextOf(envelope);
        var book = DeliveryRegister.Settle(
            this with
            {
                Deliveries = Deliveries.With(messages.OfType<DeliveryBooked>()),
            },
            messages.OfType<DeliverySettled>().Select(message => message.Number),
            context
        );
        book = BondTerms.Load(book, messages.OfType<SecuritiesRetyped>().SelectMany(message => message.Rows), context);
        book = book with
        {
            Underlyings = book.Underlyings with
            {
                Assessments = Underlyings.Assessments.WithAll(
                    messages.OfType<HaircutsSet>().SelectMany(message => message.Rows),
                    row => row.Isin
                ),
            },
        };
        book = messages
            .OfType<NetsSettled>()
            .Aggregate(book, (current, report) => NettingCycles.Settle(current, report, context));
        book = messages
            .OfType<DefaultMove>()
            .Aggregate(book, (current, move) =>
                MemberDefault.Procedure.Move(PaymentCollection.TakeAsPaid(current, context), move, context)
            );
        return new(book.AfterInstruction(envelope), messages.Count, new());
    }

    public IEnumerable<DefaultWait> OpenDefaults() => MemberDefault.Procedure.Waits(this);

    public StepResult Run(string step, PostingContext context, ISolver solver, Netter? netter = null) =>
        DerivativesSteps.Run(this, step, context);

    public void ProveBalanceSince(IBook earlier)
    {
        var before = (DerivativesBook)earlier;
        Positions.ProveBalanceSince(before.Positions);
        Collateral.ProveBalanceSince(before.Collateral);
        FixedIncome.ProveBalanceSince(before.FixedIncome);
    }

    /// <summary>Tells later features that positions have changed.</summary>
    [Hook]
    internal DerivativesBook AfterPositionsChanged() => this with { Margins = Margins.Outdated() };

    /// <summary>Asks later features for a member's margin on anything other than futures and options.</summary>
    [Hook]
    internal IEnumerable<MarginRequirement> OtherMarginOf(PartyId member, DateOnly today, bool isIntraday) =>
        BondMargin.Requirements(this, member, today, isIntraday);

    /// <summary>Asks later features what a member must keep in the pools that do not hold margin.</summary>
    [Hook]
    internal PoolRequirement[] FundRequirementsOf(PartyId member) => ClearingFundRegister.RequiredOf(this, member);

    internal DerivativesBook Notify(PostingContext context, params IEnumerable<MemberNotice> notices) =>
        this with
        {
            Notices = Notices.Append(context, notices),
        };

    internal DerivativesBook Alert(PostingContext context, IEnumerable<string> alerts) =>
        this with
        {
            Alerts = Alerts.Append(context, alerts),
        };
}
