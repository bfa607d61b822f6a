namespace CdsFunctions.Domain.Shared.Prices;

/// <summary>The key of a price: a security, a currency and a date, sorted in that order.</summary>
/// <remarks>
/// This struct is stored as its raw bytes, so its layout cannot change. See docs/internals/stored-format.md.
/// </remarks>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PriceKey(Isin Isin, Currency Currency, DateOnly Date) : IComparable<PriceKey>
{
    public int CompareTo(PriceKey other) => (Isin, Currency, Date).CompareTo((other.Isin, other.Currency, other.Date));
}

/// <summary>
/// The prices that a book still needs: each security's latest price in each currency, and any prices that were dated in
/// the future when they arrived. Older prices are dropped.
/// </summary>
[MemoryPackable]
public sealed partial record CurrentPrices(Table<PriceKey, Price> Known)
{
    public static readonly CurrentPrices Empty = new(new Table<PriceKey, Price>());

    /// <summary>Returns the price with the latest date that is not after today, or null if there is none.</summary>
    public Price? Latest(Isin isin, Currency currency, DateOnly today) => LatestDated(isin, currency, today)?.Price;

    public (DateOnly Date, Price Price)? LatestDated(Isin isin, Currency currency, DateOnly today) =>
        Known.Floor(new(isin, currency, today)) is var (key, price) && key.Isin == isin && key.Currency == currency
            ? (key.Date, price)
            : null;

    /// <summary>
    /// Returns the security's latest price in CAD, or its latest price in USD if it has none in CAD. Returns null if
    /// the security has neither.
    /// </summary>
    public (Currency Currency, Price Price)? InEither(Isin isin, DateOnly today) =>
        Latest(isin, Currency.CAD, today) is { } cad ? (Currency.CAD, cad)
        : Latest(isin, Currency.USD, today) is { } usd ? (Currency.USD, usd)
        : null;

    /// <summary>
    /// Adds prices, and drops the prices that they supersede. A second price for the same date replaces the first.
    /// </summary>
    internal CurrentPrices With(IEnumerable<SecurityPrice> prices, DateOnly today)
    {
        var known = Known.Edit();
        foreach (var fresh in prices.GroupBy(price => (price.Isin, price.Currency)))
        {
            var (isin, currency) = fresh.Key;
            var earlier = Known
                .From(new(isin, currency, default))
                .TakeWhile(row => (row.Key.Isin, row.Key.Currency) == fresh.Key)
                .Select(row => row.Key)
                .ToList();
            var latest = earlier
                .Select(key => key.Date)
                .Concat(fresh.Select(price => price.Date))
                .Where(date => date <= today)
                .DefaultIfEmpty()
                .Max();
            earlier.FindAll(key => key.Date < latest).ForEach(known.Remove);
            foreach (var price in fresh.Where(price => price.Date >= latest))
            {
                known.Set(new(isin, currency, price.Date), price.Price);
            }
        }

        return new(known.ToTable());
    }
}
