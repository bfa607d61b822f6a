using System.Globalization;

namespace CdsFunctions.Domain.Core.Amounts;

/// <summary>
/// The price of one share, of 100 of a bond's face value, or of one unit of a derivative contract. A price does not
/// record its currency.
/// </summary>
/// <remarks>
/// This struct is stored as its raw bytes, so its layout cannot change. See docs/internals/stored-format.md.
/// </remarks>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Price(decimal Value)
{
    /// <summary>
    /// The most decimal places that a price in a file may have. The limit lets a column of trades hold prices as
    /// integers.
    /// </summary>
    public const int Decimals = 9;

    public const long NanosPerUnit = 1_000_000_000;

    /// <summary>The price in billionths. For example, 10.005 is 10,005,000,000.</summary>
    public long Nanos => (long)(Value * NanosPerUnit);

    public static Price FromNanos(long nanos) => new((decimal)nanos / NanosPerUnit);

    /// <summary>
    /// Formats the price exactly, with at least two decimal places and no trailing zeros beyond those two. For example,
    /// 10 is written 10.00, and 10.0050 is written 10.005.
    /// </summary>
    public override string ToString()
    {
        var text = (Value + 0.00m).ToString(CultureInfo.InvariantCulture);
        return text[..Math.Max(text.AsSpan().TrimEnd('0').Length, text.IndexOf('.', StringComparison.Ordinal) + 3)];
    }
}
