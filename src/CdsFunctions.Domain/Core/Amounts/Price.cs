using System.Globalization;

namespace CdsFunctions.Domain.Core.Amounts;

/// <summary>The price of one share, of 100 face, or of one unit of a contract.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Price(decimal Value)
{
    /// <summary>Files give prices to this many decimals, so that columns of trades can hold them as integers.</summary>
    public const int Decimals = 9;

    public const long NanosPerUnit = 1_000_000_000;

    public long Nanos => (long)(Value * NanosPerUnit);

    public static Price FromNanos(long nanos) => new((decimal)nanos / NanosPerUnit);

    /// <summary>Exact, with two decimals at least and no zeros after them.</summary>
    public override string ToString()
    {
        var text = (Value + 0.00m).ToString(CultureInfo.InvariantCulture);
        return text[..Math.Max(text.AsSpan().TrimEnd('0').Length, text.IndexOf('.', StringComparison.Ordinal) + 3)];
    }
}
