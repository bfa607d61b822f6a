namespace CdsFunctions.Domain.Core.Codes;

/// <summary>Identifies a product: a family of futures or options whose series are margined together.</summary>
[MemoryPackable]
public readonly partial record struct ProductId(string Text) : IComparable<ProductId>
{
    public int CompareTo(ProductId other) => string.CompareOrdinal(Text, other.Text);

    public override string ToString() => Text;
}
