namespace CdsFunctions.Domain.Securities.Prices;

public sealed record SecurityPrice(DateOnly Date, Isin Isin, Currency Currency, Price Price, long Volume);

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PriceKey(Isin Isin, Currency Currency, DateOnly Date) : IComparable<PriceKey>
{
    public int CompareTo(PriceKey other) => (Isin, Currency, Date).CompareTo((other.Isin, other.Currency, other.Date));
}

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Quote(Price Price, long Volume);

[MemoryPackable]
public sealed partial record PriceHistory(Table<PriceKey, Quote> Quotes)
{
    public static readonly PriceHistory Empty = new(new Table<PriceKey, Quote>());

    public static Decision<SecuritiesBook> Load(SecuritiesBook book, Instruction<SecurityPrice> file)
    {
        var verdict = file.Judge(price => book.Register.Unknown(price.Isin));
        return verdict.Giving(
            book with
            {
                Prices = book.Prices.With(verdict.Accepted),
                Agenda = book.Agenda.LimitsEased(),
            }
        );
    }

    /// <summary>The latest-dated price that is dated today or earlier.</summary>
    public Price? Latest(Isin isin, Currency currency, DateOnly today) => LatestDated(isin, currency, today)?.Price;

    public (DateOnly Date, Price Price)? LatestDated(Isin isin, Currency currency, DateOnly today) =>
        Quotes.Floor(new(isin, currency, today)) is var (key, quote) && key.Isin == isin && key.Currency == currency
            ? (key.Date, quote.Price)
            : null;

    /// <summary>A second price for a date replaces the first.</summary>
    internal PriceHistory With(IEnumerable<SecurityPrice> prices)
    {
        var quotes = Quotes.Edit();
        foreach (var price in prices)
        {
            quotes.Set(new(price.Isin, price.Currency, price.Date), new(price.Price, price.Volume));
        }

        return new(quotes.ToTable());
    }
}
