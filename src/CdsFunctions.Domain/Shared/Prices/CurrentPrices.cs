namespace CdsFunctions.Domain.Shared.Prices;

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PriceKey(Isin Isin, Currency Currency, DateOnly Date) : IComparable<PriceKey>
{
    public int CompareTo(PriceKey other) => (Isin, Currency, Date).CompareTo((other.Isin, other.Currency, other.Date));
}

/// <summary>Each security's latest price, and any that are dated later than the day on which they came.</summary>
[MemoryPackable]
public sealed partial record CurrentPrices(Table<PriceKey, Price> Known)
{
    public static readonly CurrentPrices Empty = new(new Table<PriceKey, Price>());

    /// <summary>The latest-dated price that is dated today or earlier.</summary>
    public Price? Latest(Isin isin, Currency currency, DateOnly today) => LatestDated(isin, currency, today)?.Price;

    public (DateOnly Date, Price Price)? LatestDated(Isin isin, Currency currency, DateOnly today) =>
        Known.Floor(new(isin, currency, today)) is var (key, price) && key.Isin == isin && key.Currency == currency
            ? (key.Date, price)
            : null;

    /// <summary>In CAD if it has a price in it, and else in USD.</summary>
    public (Currency Currency, Price Price)? InEither(Isin isin, DateOnly today) =>
        Latest(isin, Currency.CAD, today) is { } cad ? (Currency.CAD, cad)
        : Latest(isin, Currency.USD, today) is { } usd ? (Currency.USD, usd)
        : null;

    /// <summary>A second price for a date replaces the first.</summary>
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
