using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Formats.Reports;

namespace CdsFunctions.Formats.Derivatives;

/// <summary>The columns and lookups that the derivatives book's reports have in common.</summary>
internal static class DerivativesReporting
{
    public static readonly Layout<AccountSeries> KeyColumns = new()
    {
        { "member", key => key.Account.Member },
        { "account", key => key.Account.Name },
        { "series", key => key.Series },
    };

    public static readonly Layout<Series> SeriesColumns = new()
    {
        { "product", series => series.Product },
        { "kind", series => Cell.Word(series.Kind) },
        { "expiry", series => series.Expiry },
        { "strike", series => series.Strike },
        { "underlying", series => series.Underlying },
    };

    public static readonly Layout<RiskAccount> RiskAccountColumns = new()
    {
        { "member", account => account.Account.Member },
        { "account", account => account.Account.Name },
        { "risk_account", account => account.Name },
    };

    /// <summary>The two halves into which most reports are split.</summary>
    public static readonly Func<Series, bool> Options = series => series.IsOptionOnSecurity;
    public static readonly Func<Series, bool> Futures = series => !series.IsOptionOnSecurity;

    public static Layout<Contracts> ContractColumns(string prefix = "") =>
        new()
        {
            { $"{prefix}long", contracts => contracts.Longs },
            { $"{prefix}short", contracts => contracts.Shorts },
        };

    /// <summary>A report in which each row is one member's, sorted by member.</summary>
    public static Report<T> OfMembers<T>(
        string code,
        string title,
        Func<DerivativesBook, DateOnly, IEnumerable<T>> rows,
        Func<T, PartyId> member,
        Layout<T> layout,
        string finalAfter = StepNames.CalculateGcm
    ) =>
        new(
            code,
            title,
            finalAfter,
            Readers.Members,
            (books, date) =>
                rows(books.Derivatives, date).GroupBy(member).OrderBy(group => group.Key).SelectMany(group => group),
            (_, row) => [member(row)],
            layout
        );

    /// <summary>
    /// A report on positions in some of the series, by member, account and series. It starts with those three.
    /// </summary>
    public static Report<PositionRow<T>> OfPositions<T>(
        string code,
        string title,
        Func<Series, bool> wanted,
        Func<DerivativesBook, DateOnly, IEnumerable<T>> rows,
        Func<T, AccountSeries> key,
        Layout<PositionRow<T>> layout,
        string finalAfter = StepNames.CalculateGcm
    ) =>
        OfMembers<PositionRow<T>>(
            code,
            title,
            (book, date) =>
            {
                var listing = book.ListingOn(date);
                return rows(book, date)
                    .Select(row => new PositionRow<T>(row, key(row), listing))
                    .Where(row => wanted(row.Series))
                    .OrderBy(row => row.Key);
            },
            row => row.Key.Account.Member,
            new() { { KeyColumns, row => row.Key }, { layout, row => row } },
            finalAfter
        );

    /// <summary>The reference data as of a date's close, or as it stands if the date has not closed.</summary>
    public static Listing ListingOn(this DerivativesBook book, DateOnly date) => book.AtCloseOrNow(date).Listing;

    public static DerivativesBook AtCloseOrNow(this DerivativesBook book, DateOnly date) =>
        book.Snapshots.Find(date)?.Value ?? book;

    /// <summary>The same, but empty for a date that has neither closed nor begun.</summary>
    public static DerivativesBook AtCloseOrOpen(this DerivativesBook book, DateOnly date) =>
        book.Snapshots.Find(date)?.Value ?? (book.IsOpen(date) ? book : DerivativesBook.Empty);

    public static Cell BuyOrSell(long quantity) => quantity > 0 ? "buy" : "sell";
}

internal sealed record PositionRow<T>(T Item, AccountSeries Key, Listing Listing)
{
    public Series Series => Listing.Series[Key.Series];

    public Product Product => Listing.ProductOf(Key.Series);

    public Account Account => Listing.AccountOf(Key.Account);
}
