using System.Runtime.CompilerServices;

namespace CdsFunctions.Domain.Securities.Positions.Marks;

/// <summary>
/// The price to which an extraction marks the trades in one security and currency. Marking a trade pays the difference
/// between its trade price and this price, so that all the trades stand at one price and can be netted.
/// </summary>
/// <remarks>
/// For example, a purchase of 333 shares at 10.005 that is marked to 10.01 credits the buyer with 1.66 and debits the
/// seller with 1.66. Source: CDS Trade and Settlement Procedures, section 7.6.
/// </remarks>
/// <param name="PriceNanos">The price, in billionths of a dollar.</param>
/// <param name="Units">The quantity that the price is for: 1 for shares, and 100 for debt.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct TradeMark(long PriceNanos, int Units)
{
    private const long NanosPerCent = Price.NanosPerUnit / 100;

    public Price Price => Price.FromNanos(PriceNanos);

    /// <summary>
    /// Returns one trade's mark in cents: quantity × (price − trade price) ÷ units, truncated towards zero. The mark is
    /// credited to the buyer and debited to the seller.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public Int128 Cents(long quantity, long tradePriceNanos)
    {
        var high = Math.BigMul(quantity, PriceNanos - tradePriceNanos, out var low);

        // The product nearly always fits in 64 bits, and dividing 64 bits by a constant is many times faster than a
        // 128-bit division.
        return high == low >> 63 && Units is 1 or 100
            ? Units == 1
                ? low / NanosPerCent
                : low / (NanosPerCent * 100)
            : Math.BigMul(quantity, PriceNanos - tradePriceNanos) / (NanosPerCent * Units);
    }
}
