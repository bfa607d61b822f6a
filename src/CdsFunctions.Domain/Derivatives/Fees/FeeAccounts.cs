using CdsFunctions.Domain.Derivatives.Margin.Settlement;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Fees;

public enum FeeKind : byte
{
    Futures = 0,
    Options = 1,
    Otc = 2,
    Transfers = 3,
    Exercises = 4,
    FixedIncome = 5,
}

/// <param name="Month">Its first day.</param>
[MemoryPackable]
public readonly partial record struct FeeKey(DateOnly Month, AccountId Account, ProductId Product, FeeKind Kind)
    : IComparable<FeeKey>
{
    public int CompareTo(FeeKey other) =>
        (Month, Account, Product, Kind).CompareTo((other.Month, other.Account, other.Product, other.Kind));
}

/// <param name="Value">What was traded, in CAD: the contracts' worth for futures, and the premiums for options.</param>
/// <param name="Fee">Exact, at each day's rate.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Usage(long Contracts, long Trades, decimal Value, decimal Fee)
{
    public Money Billed => Money.NearestHalfUp(Fee, Currency.CAD);

    public static Usage operator +(Usage left, Usage right) =>
        new(
            left.Contracts + right.Contracts,
            left.Trades + right.Trades,
            left.Value + right.Value,
            left.Fee + right.Fee
        );
}

[MemoryPackable]
public sealed partial record FeeInvoice(PartyId Member, DateOnly Month, Money Amount, DateOnly CollectedOn);

/// <summary>
/// Members' fees. They are counted daily, invoiced on the month's last business day, and netted into the settlement
/// that is due on the day of collection.
/// </summary>
/// <param name="Uncollected">The date of each month's invoices, by the day on which they are to be collected.</param>
[MemoryPackable]
public sealed partial record FeeAccounts(
    Table<FeeKey, Usage> Used,
    Journal<FeeInvoice> Invoices,
    Table<DateOnly, DateOnly> Uncollected
)
{
    public static readonly FeeAccounts Empty = new(new(), Journal.Empty<FeeInvoice>(), new());

    public IEnumerable<(FeeKey Key, Usage Value)> Between(DateOnly first, DateOnly last) =>
        Used.From(new(first, new(new(""), ""), new(""), default)).TakeWhile(row => row.Key.Month <= last);

    /// <summary>The month's use, if the date is the one on which it was invoiced.</summary>
    public IEnumerable<(FeeKey Key, Usage Value)> InvoicedOn(DateOnly date) =>
        Invoices.ItemsOn(date).Any() ? Between(date.FirstOfMonth(), date) : [];

    internal static DerivativesBook Bill(DerivativesBook book, PostingContext context)
    {
        var (calendar, month) = (book.SharedData.Calendar, context.Date.FirstOfMonth());
        var fees = book.Fees with { Used = Count(book, context.Date) };
        if (calendar.NextBusinessDay(context.Date).FirstOfMonth() != month)
        {
            var day = calendar.BusinessDaysAfter(context.Date, book.SharedData.Get(DerivativesSettings.FeeDay));
            var invoices = fees.Between(month, month)
                .GroupBy(
                    row => row.Key.Account.Member,
                    (member, rows) =>
                        new FeeInvoice(
                            member,
                            month,
                            Money.Sum(rows.Select(row => row.Value.Billed), Currency.CAD),
                            day
                        )
                );
            fees = fees with
            {
                Invoices = fees.Invoices.Append(context, invoices),
                Uncollected = fees.Uncollected.With(day, context.Date),
            };
        }

        List<CashItem> items = [];
        foreach (
            var (day, invoiced) in fees
                .Uncollected.Rows()
                .Where(row => row.Key <= calendar.NextBusinessDay(context.Date))
        )
        {
            items.AddRange(
                fees.Invoices.ItemsOn(invoiced)
                    .Where(invoice => !invoice.Amount.IsZero)
                    .Select(invoice => new CashItem(
                        invoice.Member,
                        CashKind.Fee,
                        -invoice.Amount,
                        Reason: $"The invoice of {invoiced.Iso()}."
                    ))
            );
            fees = fees with { Uncollected = fees.Uncollected.Without(day) };
        }

        return book with
        {
            Fees = fees,
            Settlement = book.Settlement.With(context, items),
        };
    }

    private static Table<FeeKey, Usage> Count(DerivativesBook book, DateOnly today)
    {
        var used = book.Fees.Used.Edit();
        var usd = book.SharedData.Get(Settings.CadPerUsd);
        var rates = new Dictionary<FeeKind, decimal>
        {
            [FeeKind.Futures] = book.SharedData.Get(DerivativesSettings.FutureFee),
            [FeeKind.Options] = book.SharedData.Get(DerivativesSettings.OptionFee),
            [FeeKind.Otc] = book.SharedData.Get(DerivativesSettings.OtcFee),
            [FeeKind.Transfers] = book.SharedData.Get(DerivativesSettings.TransferFee),
            [FeeKind.Exercises] = book.SharedData.Get(DerivativesSettings.ExerciseFee),
        };
        foreach (
            var activity in book
                .Positions.Activity.ItemsFor(today, book.SharedData.Calendar)
                .Where(activity => !activity.Key.Account.Member.IsHouse)
        )
        {
            var series = book.Listing.Series[activity.Key.Series];
            if (KindOf(activity.Kind, series) is { } kind)
            {
                var product = book.Listing.Products[series.Product];
                var sign = activity.Kind == ActivityKind.Reversal ? -1 : 1;
                var contracts = sign * Math.Abs(activity.Quantity);
                var value =
                    contracts
                    * (activity.Price?.Value ?? 0)
                    * product.Multiplier
                    * (product.Currency == Currency.USD ? usd : 1);
                var key = new FeeKey(today.FirstOfMonth(), activity.Key.Account, product.Id, kind);
                used.Set(key, used.Find(key) + new Usage(contracts, sign, value, contracts * rates[kind]));
            }
        }

        var perMillion = book.SharedData.Get(FixedIncomeSettings.Fee);
        foreach (
            var side in book
                .FixedIncome.Novated.ItemsFor(today, book.SharedData.Calendar)
                .SelectMany(deal => deal.Sides())
        )
        {
            var (deal, face) = (side.Deal, side.Deal.Terms.Quantity);
            var key = new FeeKey(
                today.FirstOfMonth(),
                side.Account,
                new(deal.IsRepo ? "REPO" : "CASH"),
                FeeKind.FixedIncome
            );
            used.Set(key, used.Find(key) + new Usage(face, 1, deal.Amount.Amount, face * perMillion / 1_000_000));
        }

        return used.ToTable();
    }

    private static FeeKind? KindOf(ActivityKind activity, Series series) =>
        activity switch
        {
            ActivityKind.Trade or ActivityKind.Reversal or ActivityKind.Correction => series.IsOtc ? FeeKind.Otc
            : series.IsOption ? FeeKind.Options
            : FeeKind.Futures,
            ActivityKind.TransferOut => FeeKind.Transfers,
            ActivityKind.Exercise or ActivityKind.Tender or ActivityKind.Assignment => FeeKind.Exercises,
            _ => null,
        };
}
