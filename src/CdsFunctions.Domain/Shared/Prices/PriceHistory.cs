namespace CdsFunctions.Domain.Shared.Prices;

/// <summary>One row of a <c>prices</c> file: a security's closing price in one currency on one date.</summary>
/// <param name="Volume">The quantity that traded in the market on that date.</param>
public sealed record SecurityPrice(DateOnly Date, Isin Isin, Currency Currency, Price Price, long Volume);

/// <summary>One security's price and traded volume in the <see cref="PriceHistory"/> of one date.</summary>
/// <remarks>
/// This struct is stored as its raw bytes, so its layout cannot change. See docs/internals/stored-format.md.
/// </remarks>
/// <param name="PriceNanos">The price in billionths, as in <see cref="Price.Nanos"/>.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Quote(Isin Isin, Currency Currency, long PriceNanos, long Volume);

/// <summary>
/// Every security's price on every date, from which haircuts and value at risk are calculated. Each date has its own
/// page, so loading a day's prices costs the same however long the history is.
/// </summary>
[MemoryPackable]
public sealed partial record PriceHistory(Table<DateOnly, Page<Quote[]>> Days)
{
    public static readonly PriceHistory Empty = new(new Table<DateOnly, Page<Quote[]>>());
}
