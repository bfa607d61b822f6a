namespace CdsFunctions.Domain.Derivatives.Positions;

/// <summary>A query for open positions in futures and options. A filter that is null matches every position.</summary>
public sealed record OpenInterestInquiry(PartyId? Member, string? Account, ProductId? Product, SeriesId? Series)
{
    /// <summary>Returns the matching positions, in order of member, account and series.</summary>
    /// <param name="after">
    /// The last position on the previous page of results, or null to start from the beginning.
    /// </param>
    public IEnumerable<(AccountSeries Key, Holding Value)> Run(DerivativesBook book, AccountSeries? after)
    {
        var first = new AccountSeries(new(Member ?? new(""), ""), new(""));
        return book
            .Positions.Open.From(after is { } seen && seen.CompareTo(first) > 0 ? seen : first)
            .TakeWhile(row => Member is null || row.Key.Account.Member == Member)
            .Where(row => row.Key != after && !row.Value.Contracts.IsEmpty)
            .Where(row =>
                (Account is null || Account == row.Key.Account.Name) && (Series is null || Series == row.Key.Series)
            )
            .Where(row => Product is null || Product == book.Listing.Series[row.Key.Series].Product);
    }
}
