namespace CdsFunctions.Domain.Securities.Marks;

/// <summary>The price that a run marks one security's trades to, in one currency.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct TradeMark(long PriceNanos, int Units)
{
    private const long NanosPerCent = Price.NanosPerUnit / 100;

    public Price Price => Price.FromNanos(PriceNanos);

    /// <summary>
    /// Quantity × (price − trade price) ÷ units, truncated to the cent: credited to the buyer and debited to the
    /// seller.
    /// </summary>
    public Int128 Cents(long quantity, long tradePriceNanos)
    {
        var nanos = Math.BigMul(quantity, PriceNanos - tradePriceNanos);
        var divisor = NanosPerCent * Units;

        // Dividing in 64 bits is several times faster, and nearly always enough.
        return nanos >= long.MinValue && nanos <= long.MaxValue ? (long)nanos / divisor : nanos / divisor;
    }
}
