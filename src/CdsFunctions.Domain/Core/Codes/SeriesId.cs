namespace CdsFunctions.Domain.Core.Codes;

/// <summary>One contract of a product: a future's month, or an option's month and strike.</summary>
[MemoryPackable]
public readonly partial record struct SeriesId(string Text) : IComparable<SeriesId>
{
    public int CompareTo(SeriesId other) => string.CompareOrdinal(Text, other.Text);

    public override string ToString() => Text;
}
