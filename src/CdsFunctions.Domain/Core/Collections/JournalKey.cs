namespace CdsFunctions.Domain.Core.Collections;

/// <summary>A date, and a number that orders what is filed under it.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct JournalKey(DateOnly Date, long Number) : IComparable<JournalKey>
{
    public int CompareTo(JournalKey other) => (Date, Number).CompareTo((other.Date, other.Number));
}
