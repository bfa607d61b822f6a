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

    /// <summary>A second price for a date replaces the first.</summary>
    public static Decision<SecuritiesBook> Load(SecuritiesBook book, Instruction<SecurityPrice> file)
    {
        var verdict = file.Judge(price => book.Register.Unknown(price.Isin));
        var quotes = book.Prices.Quotes.Edit();
        foreach (var price in verdict.Accepted)
        {
            quotes.Set(new(price.Isin, price.Currency, price.Date), new(price.Price, price.Volume));
        }

        return verdict.Giving(book with { Prices = new(quotes.ToTable()), Agenda = book.Agenda.LimitsEased() });
    }

    /// <summary>The latest-dated price that is dated today or earlier.</summary>
    public Price? Latest(Isin isin, Currency currency, DateOnly today) =>
        Quotes.Floor(new(isin, currency, today)) is var (key, quote) && key.Isin == isin && key.Currency == currency
            ? quote.Price
            : null;
}
