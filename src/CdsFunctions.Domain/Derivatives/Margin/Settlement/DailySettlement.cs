using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Derivatives.Margin.Settlement;

public enum CashKind : byte
{
    Gain = 0,
    Premium = 1,

    /// <summary>The final difference on a cash-settled option. It is paid with gains and losses.</summary>
    Final = 2,
    Adjustment = 3,
    Fee = 4,
    Fine = 5,

    /// <summary>What a default takes out of the settlement, or gives back.</summary>
    Default = 6,

    /// <summary>Variation margin on fixed income.</summary>
    Variation = 7,
    Coupon = 8,
}

/// <summary>The house credits the member with the amount, which may be negative, in the day's settlement.</summary>
/// <param name="Account">For an item of fixed income, which has no series.</param>
[MemoryPackable]
public sealed partial record CashItem(
    PartyId Member,
    CashKind Kind,
    Money Amount,
    AccountSeries? Position = null,
    [property: Prose] string? Reason = null,
    AccountId? Account = null
);

/// <summary>A member's day in one currency.</summary>
/// <param name="Items">The sum of each kind of cash item, in the order of the kinds.</param>
/// <param name="Net">The items, less the margin call.</param>
/// <param name="Due">The member's deadline, whichever way the net goes.</param>
[MemoryPackable]
public sealed partial record SettlementSummary(
    PartyId Member,
    Money[] Items,
    PoolCover[] Pools,
    Money Net,
    Moment Due,
    long? Payment
)
{
    public Money Of(CashKind kind) => Items[(int)kind];

    public Money Total(Func<PoolCover, Money> figure, Pool? only = null) =>
        Money.Sum(Pools.Where(cover => cover.Pool == (only ?? cover.Pool)).Select(figure), Net.Currency);
}

[MemoryPackable]
public sealed partial record DailySettlement(Journal<CashItem> Cash, Journal<SettlementSummary> Summaries)
{
    public static readonly DailySettlement Empty = new(Journal.Empty<CashItem>(), Journal.Empty<SettlementSummary>());

    /// <summary>The operator's cash adjustments, which are paid with the day's settlement.</summary>
    public static RuleResult<DerivativesBook> Adjust(DerivativesBook book, Instruction<CashItem> file)
    {
        var validation = file.Validate(item =>
            book.Listing.Unknown(item.Member)
            ?? book.Listing.Unknown(item.Position!.Value.Account)
            ?? book.Listing.Unknown(item.Position!.Value.Series)
        );
        return validation.ToResult(
            book with
            {
                Settlement = book.Settlement.With(book.ContextOf(file.Envelope), validation.Accepted),
            }
        );
    }

    /// <summary>Nets each member's items and calls by currency, into one payment.</summary>
    internal static DerivativesBook Summarise(
        DerivativesBook book,
        List<MarginRequirement> margins,
        PostingContext context
    )
    {
        var cash = book
            .Settlement.Cash.ItemsFor(context.Date, book.SharedData.Calendar)
            .Where(item => !item.Member.IsHouse)
            .ToLookup(item => (item.Member, item.Amount.Currency));
        var covers = PoolCover
            .Of(book, PoolRequirement.Of(margins), context.Date)
            .ToLookup(cover => (cover.Member, cover.Call.Currency));
        var keys = cash.Select(group => group.Key)
            .Union(covers.Select(group => group.Key))
            .Union(margins.Select(margin => (margin.RiskAccount.Account.Member, margin.Margin.Currency)));
        List<SettlementSummary> summaries = [];
        List<RunLine> lines = [];
        foreach (var key in keys.Order())
        {
            var (member, currency) = (book.Listing.Members[key.Member], key.Currency);
            var items = Array.ConvertAll(Enum.GetValues<CashKind>(), kind =>
                Money.Sum(cash[key].Where(item => item.Kind == kind).Select(item => item.Amount), currency)
            );
            var call = Money.Sum(covers[key].Select(cover => cover.Call), currency);
            var net = Money.Sum(items, currency) - call;
            var due = Deadline(book.SharedData, member, currency, context.Date);
            long? payment = null;
            if (!net.IsZero || !call.IsZero)
            {
                var paidAt =
                    net.Amount > 0
                        ? Moment.Max(due, book.SharedData.When(DerivativesSettings.HousePays, due.Date))
                        : due;
                (book, payment) = PaymentRegister.Issue(
                    book,
                    member.Id,
                    MarginRunKind.Evening,
                    net,
                    covers[key],
                    paidAt,
                    context
                );
            }

            summaries.Add(new(member.Id, items, [.. covers[key]], net, due, payment));
            lines.AddRange(
                covers[key]
                    .Select(cover =>
                        cover.Call.IsZero
                            ? new RunLine(MarginRunKind.Evening, cover)
                            : new(MarginRunKind.Evening, cover, payment, due)
                    )
            );
        }

        return book with
        {
            Settlement = book.Settlement with { Summaries = book.Settlement.Summaries.Append(context, summaries) },
            Margins = book.Margins.With(context, lines),
        };
    }

    /// <summary>The member's deadline on the next business day that is not a holiday of the currency.</summary>
    internal static Moment Deadline(SharedReferenceData sharedData, Member member, Currency currency, DateOnly today) =>
        sharedData.When(
            member.Limited ? DerivativesSettings.LimitedSettlementDue : DerivativesSettings.SettlementDue,
            sharedData.Calendar.NextDayThatMoves(currency, today)
        );

    internal DailySettlement With(PostingContext context, params IEnumerable<CashItem> items) =>
        this with
        {
            Cash = Cash.Append(context, items),
        };
}
