namespace CdsFunctions.Domain.Core.Codes;

/// <summary>A key of two names that have no types of their own.</summary>
[MemoryPackable]
public readonly partial record struct NamePair(string First, string Second) : IComparable<NamePair>
{
    public int CompareTo(NamePair other) =>
        string.CompareOrdinal(First, other.First) is var order and not 0
            ? order
            : string.CompareOrdinal(Second, other.Second);
}
