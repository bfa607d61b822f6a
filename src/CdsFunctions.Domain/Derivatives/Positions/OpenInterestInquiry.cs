namespace CdsFunctions.Domain.Derivatives.Positions;

/// <summary>The filters on open positions. One that is null lets everything through.</summary>
public sealed record OpenInterestInquiry(PartyId? Member, string? Account, ProductId? Product, SeriesId? Series)
{
    /// <summary>The matching positions after the given one, by member, account and series.</summary>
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
