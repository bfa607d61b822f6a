using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Formats.Reports;

namespace CdsFunctions.Formats.Derivatives;

/// <summary>Columns and helpers that the derivatives book's reports share.</summary>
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

    /// <summary>
    /// Selects options on securities. Most reports come as a pair: one for these series, and one for
    /// <see cref="Futures"/>.
    /// </summary>
    public static readonly Func<Series, bool> Options = series => series.IsOptionOnSecurity;

    /// <summary>Selects every other series: futures, and options on futures.</summary>
    public static readonly Func<Series, bool> Futures = series => !series.IsOptionOnSecurity;

    public static Layout<Contracts> ContractColumns(string prefix = "") =>
        new()
        {
            { $"{prefix}long", contracts => contracts.Longs },
            { $"{prefix}short", contracts => contracts.Shorts },
        };

    /// <summary>
    /// Declares a report for members in which each row belongs to one member. Only that member and the operator see the
    /// row. Rows are sorted by member.
    /// </summary>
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
    /// Declares a report on positions in the wanted series. Its first three columns are the member, the account and the
    /// series, and its rows are sorted by them.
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

    /// <summary>
    /// Returns the reference data at a date's close, or the current data if that date has not closed.
    /// </summary>
    public static Listing ListingOn(this DerivativesBook book, DateOnly date) => book.AtCloseOrNow(date).Listing;

    /// <summary>Returns the book at a date's close, or the current book if that date has not closed.</summary>
    public static DerivativesBook AtCloseOrNow(this DerivativesBook book, DateOnly date) =>
        book.Snapshots.Find(date)?.Value ?? book;

    /// <summary>
    /// Returns the book at a date's close, or the current book if that date is open. Returns an empty book for a date
    /// that has neither closed nor begun.
    /// </summary>
    public static DerivativesBook AtCloseOrOpen(this DerivativesBook book, DateOnly date) =>
        book.Snapshots.Find(date)?.Value ?? (book.IsOpen(date) ? book : DerivativesBook.Empty);

    public static Cell BuyOrSell(long quantity) => quantity > 0 ? "buy" : "sell";
}

/// <summary>A report's row about one position, with the reference data of the position's account and series.</summary>
internal sealed record PositionRow<T>(T Item, AccountSeries Key, Listing Listing)
{
    public Series Series => Listing.Series[Key.Series];

    public Product Product => Listing.ProductOf(Key.Series);

    public Account Account => Listing.AccountOf(Key.Account);
}
