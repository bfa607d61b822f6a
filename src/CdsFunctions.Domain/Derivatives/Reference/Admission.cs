namespace CdsFunctions.Domain.Derivatives.Reference;

/// <summary>
/// A row of reference data replaces the earlier row with its key, unless that would misprice open positions.
/// </summary>
public static class Admission
{
    public static Decision<DerivativesBook> Members(DerivativesBook book, Instruction<Member> file)
    {
        var verdict = file.Judge(member => CharterRules.NotTheHouse(member.Id, "member"));
        var members = book.Listing.Members.WithAll(verdict.Accepted, member => member.Id);
        return verdict.Giving(book with { Listing = book.Listing with { Members = members } });
    }

    public static Decision<DerivativesBook> Accounts(DerivativesBook book, Instruction<Account> file)
    {
        var verdict = file.Judge(account =>
            book.Listing.Unknown(account.Id.Member)
            ?? Changes(
                book.Listing.Accounts.Find(account.Id),
                () => Open(book).Any(open => open.Account == account.Id),
                $"{account.Id} has open or declared positions.",
                ("type", present => present.Type != account.Type)
            )
        );
        var accounts = book.Listing.Accounts.WithAll(verdict.Accepted, account => account.Id);
        return verdict.Giving(book with { Listing = book.Listing with { Accounts = accounts } });
    }

    public static Decision<DerivativesBook> Products(DerivativesBook book, Instruction<Product> file)
    {
        var verdict = file.Judge(product =>
            Changes(
                book.Listing.Products.Find(product.Id),
                () => Open(book).Any(open => book.Listing.Series[open.Series].Product == product.Id),
                $"{product.Id} has open positions.",
                ("currency", present => present.Currency != product.Currency),
                ("multiplier", present => present.Multiplier != product.Multiplier)
            )
        );
        var products = book.Listing.Products.WithAll(verdict.Accepted, product => product.Id);
        return verdict.Giving(book with { Listing = book.Listing with { Products = products } });
    }

    public static Decision<DerivativesBook> Series(DerivativesBook book, Instruction<Series> file)
    {
        var verdict = file.Judge(series =>
            !book.Listing.Products.Contains(series.Product)
                ? Refused.UnknownProduct.At("product", $"There is no product {series.Product}.")
                : Changes(
                    book.Listing.Series.Find(series.Id),
                    () => Open(book).Any(open => open.Series == series.Id),
                    $"{series.Id} has open positions.",
                    ("product", present => present.Product != series.Product),
                    ("kind", present => present.Kind != series.Kind)
                )
        );
        var listed = book.Listing.Series.WithAll(verdict.Accepted, series => series.Id);
        return verdict.Giving(book with { Listing = book.Listing with { Series = listed } });
    }

    private static Refusal? Changes<T>(
        T? present,
        Func<bool> inUse,
        string message,
        params (string Column, Func<T, bool> Differs)[] terms
    )
        where T : class =>
        present is not null && terms.FirstOrDefault(term => term.Differs(present)).Column is { } column && inUse()
            ? Refused.InUse.At(column, message)
            : null;

    /// <summary>What is held, is waiting to enter the book, or may yet be margined from a declaration.</summary>
    private static IEnumerable<(AccountId Account, SeriesId Series)> Open(DerivativesBook book) =>
        book
            .Positions.Open.Rows()
            .Select(row => (row.Key.Account, row.Key.Series))
            .Concat(
                book.Trades.Early.Values()
                    .SelectMany(trade => trade.Sides(), (trade, side) => (side.Account, trade.Series))
            )
            .Concat(book.Gcm.Standing.Values().SelectMany(file => file.Value).Select(row => (row.Account, row.Series)));
}
