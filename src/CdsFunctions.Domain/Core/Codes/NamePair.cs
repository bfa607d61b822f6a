namespace CdsFunctions.Domain.Core.Codes;

/// <summary>
/// A table key made of two strings that have no types of their own, such as a stress scenario's name and a product's
/// code. Keys sort by the first string and then by the second.
/// </summary>
[MemoryPackable]
public readonly partial record struct NamePair(string First, string Second) : IComparable<NamePair>
{
    public int CompareTo(NamePair other) =>
        string.CompareOrdinal(First, other.First) is var order and not 0
            ? order
            : string.CompareOrdinal(Second, other.Second);
}
