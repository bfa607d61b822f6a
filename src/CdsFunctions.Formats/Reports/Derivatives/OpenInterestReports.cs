using CdsFunctions.Domain.Derivatives.Exercise;
using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;
using static CdsFunctions.Formats.Reports.DerivativesReporting;

namespace CdsFunctions.Formats.Reports;

/// <summary>Open positions, and the prices that they were valued at.</summary>
public static class OpenInterestReports
{
    /// <summary>Shared by the position inquiry and MP51.</summary>
    public static readonly Layout<(AccountSeries Key, Holding Value)> Positions = new()
    {
        { KeyColumns, row => row.Key },
        { ContractColumns(), row => row.Value.Contracts },
    };

    internal static readonly Report[] All =
    [
        Open("MP01", "Options open positions, with sub-accounts included in their accounts", Options, book =>
            Each(book)
                .AggregateBy(
                    row => row.Key with { Account = book.Listing.AccountOf(row.Key.Account).Main },
                    default(Contracts),
                    (sum, row) => sum + row.Value
                )
        ),
        Open("MP02", "Sub-account options open positions", Options, book =>
            Each(book).Where(row => book.Listing.AccountOf(row.Key.Account).Parent is not null)
        ),
        Open("MP51", "Open positions in futures and options on futures", Futures, Each),
        OfPositions<(AccountSeries Key, Lot Lot)>(
            "MP56",
            "FIFO positions, oldest first",
            Futures,
            (book, date) =>
                book.AtClose(date).Positions.Lots.Rows().SelectMany(row => row.Value, (row, lot) => (row.Key, lot)),
            row => row.Key,
            new() { { "trade_date", row => row.Item.Lot.Opened }, { "long", row => row.Item.Lot.Quantity } }
        ),
        OfPositions<FifoComparison>(
            "MP60",
            "FIFO declarations against open positions",
            Futures,
            (book, date) => book.Exercises.FifoCompared.ItemsOn(date),
            row => row.Key,
            new()
            {
                { "long", row => row.Item.Longs },
                { "declared_long", row => row.Item.Declared },
                { "difference", row => row.Item.Longs - row.Item.Declared },
                { "ages_from", row => row.Item.Declared == row.Item.Longs ? "declaration" : "book" },
            },
            StepNames.Assign
        ),
        new Report<(RiskArray Array, Currency Currency)>(
            "MI12",
            "Prices of underlyings",
            StepNames.CalculateGcm,
            (books, date) =>
                OptionArrays(books.Derivatives, date)
                    .Select(array => (array, books.Derivatives.ListingOn(date).Products[array.Product].Currency))
                    .DistinctBy(row => (row.array.Month, row.Currency))
                    .OrderBy(row => row.array.Month, StringComparer.Ordinal),
            (books, _) => [.. books.Derivatives.Listing.Members.Values().Select(member => member.Id)],
            new()
            {
                { "underlying", row => row.Array.Month },
                { "currency", row => row.Currency },
                { "price", row => row.Array.Option!.Underlying },
                { "price_date", row => row.Array.Option!.UnderlyingDate },
            }
        ),
        OfMembers<(PartyId Member, Series Series, RiskArray Array)>(
            "MO12",
            "Prices of the OTC options that each member holds",
            (book, date) =>
                Each(book.AtClose(date))
                    .Select(row => (row.Key.Account.Member, Series: book.ListingOn(date).Series[row.Key.Series]))
                    .Where(row => row.Series.IsOtc)
                    .Distinct()
                    .Join(
                        OptionArrays(book, date),
                        row => row.Series.Id,
                        array => array.Series,
                        (row, array) => (row.Member, row.Series, array)
                    ),
            row => row.Member,
            new()
            {
                { "member", row => row.Member },
                { "series", row => row.Series.Id },
                { SeriesColumns, row => row.Series },
                { "underlying_price", row => row.Array.Option!.Underlying },
                { "volatility", row => Cell.Exact(row.Array.Option!.Volatility) },
                { "price", row => row.Array.Price },
                { "source", row => Cell.Word(row.Array.Source) },
            }
        ),
    ];

    private static IEnumerable<RiskArray> OptionArrays(DerivativesBook book, DateOnly date) =>
        book.Margins.Arrays.ItemsOn(date).Where(array => array.Option is not null);

    private static IEnumerable<KeyValuePair<AccountSeries, Contracts>> Each(DerivativesBook book) =>
        book
            .Positions.Open.Rows()
            .Where(row => !row.Value.Contracts.IsEmpty)
            .Select(row => KeyValuePair.Create(row.Key, row.Value.Contracts));

    private static Report Open(
        string code,
        string title,
        Func<Series, bool> wanted,
        Func<DerivativesBook, IEnumerable<KeyValuePair<AccountSeries, Contracts>>> rows
    ) =>
        OfPositions<KeyValuePair<AccountSeries, Contracts>>(
            code,
            title,
            wanted,
            (book, date) => rows(book.AtClose(date)),
            row => row.Key,
            new()
            {
                { ContractColumns(), row => row.Item.Value },
                { "account_type", row => Cell.Word(row.Account.Type) },
                { "parent", row => row.Account.Parent },
                { SeriesColumns, row => row.Series },
            }
        ) with
        {
            Subtotals = [new("member account", "long short")],
        };
}
