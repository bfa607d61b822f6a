namespace CdsFunctions.Domain.Core.Codes;

/// <summary>
/// Identifies a series, which is one contract of a product: a future with a given expiry month, or an option with a
/// given expiry month and strike price.
/// </summary>
[MemoryPackable]
public readonly partial record struct SeriesId(string Text) : IComparable<SeriesId>
{
    public int CompareTo(SeriesId other) => string.CompareOrdinal(Text, other.Text);

    public override string ToString() => Text;
}
