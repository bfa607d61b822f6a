using CdsFunctions.Domain.Derivatives.Collateral;
using CdsFunctions.Domain.Derivatives.Confirmations;
using CdsFunctions.Domain.Derivatives.Deliveries;
using CdsFunctions.Domain.Derivatives.Exercise;
using CdsFunctions.Domain.Derivatives.Fees;
using CdsFunctions.Domain.Derivatives.FixedIncome;
using CdsFunctions.Domain.Derivatives.Gcm;
using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Prices;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Derivatives.Settlement;
using CdsFunctions.Domain.Derivatives.Trades;
using CdsFunctions.Domain.Optimisation;
using CdsFunctions.Domain.Risk.Funds;
using CdsFunctions.Domain.Risk.Waterfall;
using CdsFunctions.Domain.Securities.Netting;

namespace CdsFunctions.Domain.Derivatives;

/// <summary>The derivatives clearing house. Each part belongs to the folder of its type.</summary>
/// <param name="Snapshots">
/// The book as each calculation left it. Each shares its pages with the book that it was.
/// </param>
[MemoryPackable]
public sealed partial record DerivativesBook(
    Charter Charter,
    Listing Listing,
    Underlyings Underlyings,
    SettlementPrices Prices,
    Blotter Trades,
    OpenInterest Positions,
    UnconfirmedItems Unconfirmed,
    Declarations Gcm,
    MarginRecord Margins,
    CollateralAccounts Collateral,
    DailySettlement Settlement,
    PaymentRegister Payments,
    FeeAccounts Fees,
    ExerciseRegister Exercises,
    DeliveryRegister Deliveries,
    FixedIncomeRegister FixedIncome,
    StressScenarios Stress,
    ClearingFund Fund,
    DefaultRegister Defaults,
    [property: Prose] Journal<string> Alerts,
    Journal<MemberNotice> Notices,
    Journal<IMemo> Memos,
    Table<DateOnly, Page<DerivativesBook>> Snapshots
) : IBook
{
    public static readonly DerivativesBook Empty = new(
        Charter.Default,
        Listing.Empty,
        Underlyings.Empty,
        SettlementPrices.Empty,
        Blotter.Empty,
        OpenInterest.Empty,
        UnconfirmedItems.Empty,
        Declarations.Empty,
        MarginRecord.Empty,
        CollateralAccounts.Empty,
        DailySettlement.Empty,
        PaymentRegister.Empty,
        FeeAccounts.Empty,
        ExerciseRegister.Empty,
        DeliveryRegister.Empty,
        FixedIncomeRegister.Empty,
        StressScenarios.Empty,
        ClearingFund.Empty,
        DefaultRegister.Empty,
        Journal.Empty<string>(),
        Journal.Empty<MemberNotice>(),
        Journal.Empty<IMemo>(),
        new()
    );

    /// <summary>Declarations and position changes belong to today until the calculation.</summary>
    public DateOnly BusinessDate(Moment at) =>
        Charter.Calendar.BusinessDate(at, Charter.Get(DerivativesSettings.GcmCalculation));

    /// <summary>The date of the next run of expiry. It is still today for a while after the calculation.</summary>
    public DateOnly ExpiryDate(Moment at) => Charter.Calendar.BusinessDate(at, Charter.Get(DerivativesSettings.Expiry));

    public Stamp StampOf(Envelope envelope) => new(BusinessDate(envelope.At), envelope.At, envelope.Sequence);

    /// <summary>The book as that date's calculation left it, or an empty one if there has been none.</summary>
    public DerivativesBook AtClose(DateOnly date) => Snapshots.Find(date)?.Value ?? Empty;

    /// <summary>Whether it is the business day that follows the last calculation, or there has been none.</summary>
    public bool IsOpen(DateOnly date) =>
        Prices.FixedOn is not { } last || date == Charter.Calendar.NextBusinessDay(last);

    public IBook WithCharter(Charter charter) => this with { Charter = charter };

    public Roles RolesOf(PartyId party) =>
        Charter.RolesOf(party) | (Listing.Members.Contains(party) ? Roles.Member : Roles.None);

    public IBook AfterInstruction(Envelope envelope) => this with { Margins = Margins.Outdated() };

    public Decision<IBook> Receive(IReadOnlyList<IMemo> memos, Envelope envelope)
    {
        var stamp = StampOf(envelope);
        var book = DeliveryRegister.Settle(
            this with
            {
                Deliveries = Deliveries.With(memos.OfType<DeliveryBooked>()),
            },
            memos.OfType<DeliverySettled>().Select(memo => memo.Number),
            stamp
        );
        book = BondTerms.Load(book, memos.OfType<SecuritiesRetyped>().SelectMany(memo => memo.Rows), stamp);
        book = book with
        {
            Underlyings = book.Underlyings with
            {
                Assessments = Underlyings.Assessments.WithAll(
                    memos.OfType<HaircutsSet>().SelectMany(memo => memo.Rows),
                    row => row.Isin
                ),
            },
        };
        book = memos
            .OfType<NetsSettled>()
            .Aggregate(book, (sofar, report) => NettingCycles.Settle(sofar, report, stamp));
        book = memos
            .OfType<DefaultMove>()
            .Aggregate(
                book,
                (sofar, move) => MemberDefault.Procedure.Move(Collecting.TakeAsPaid(sofar, stamp), move, stamp)
            );
        return new(book.AfterInstruction(envelope), memos.Count, new());
    }

    public IEnumerable<DefaultWait> OpenDefaults() => MemberDefault.Procedure.Waits(this);

    public StepResult Run(string step, Stamp stamp, ISolver solver, Netter? netter = null) =>
        DerivativesSteps.Run(this, step, stamp);

    public void ProveBalanceSince(IBook earlier)
    {
        var before = (DerivativesBook)earlier;
        Positions.ProveBalanceSince(before.Positions);
        Collateral.ProveBalanceSince(before.Collateral);
        FixedIncome.ProveBalanceSince(before.FixedIncome);
    }

    internal DerivativesBook Notify(Stamp stamp, params IEnumerable<MemberNotice> notices) =>
        this with
        {
            Notices = Notices.Append(stamp, notices),
        };

    internal DerivativesBook Alert(Stamp stamp, IEnumerable<string> alerts) =>
        this with
        {
            Alerts = Alerts.Append(stamp, alerts),
        };
}
