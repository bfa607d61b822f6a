using System.Runtime.CompilerServices;

namespace CdsFunctions.Domain.Securities.Positions.Marks;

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
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Int128 Cents(long quantity, long tradePriceNanos)
    {
        var high = Math.BigMul(quantity, PriceNanos - tradePriceNanos, out var low);

        // 64 bits are nearly always enough, and dividing them by a constant is many times faster.
        return high == low >> 63 && Units is 1 or 100
            ? Units == 1
                ? low / NanosPerCent
                : low / (NanosPerCent * 100)
            : Math.BigMul(quantity, PriceNanos - tradePriceNanos) / (NanosPerCent * Units);
    }
}
