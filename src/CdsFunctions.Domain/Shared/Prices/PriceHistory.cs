namespace CdsFunctions.Domain.Shared.Prices;

public sealed record SecurityPrice(DateOnly Date, Isin Isin, Currency Currency, Price Price, long Volume);

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Quote(Isin Isin, Currency Currency, long PriceNanos, long Volume);

/// <summary>Every price, a page to a date, so that a day's file costs the same however long the history is.</summary>
[MemoryPackable]
public sealed partial record PriceHistory(Table<DateOnly, Page<Quote[]>> Days)
{
    public static readonly PriceHistory Empty = new(new Table<DateOnly, Page<Quote[]>>());
}
