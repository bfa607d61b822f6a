namespace CdsFunctions.Domain.Core.Collections;

/// <summary>The key of a row that is recorded under a business date. Keys sort by date and then by number.</summary>
/// <remarks>
/// This struct is stored as its raw bytes, so its layout cannot change. See docs/internals/stored-format.md.
/// </remarks>
/// <param name="Number">The number that orders the rows of one date.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct JournalKey(DateOnly Date, long Number) : IComparable<JournalKey>
{
    public int CompareTo(JournalKey other) => (Date, Number).CompareTo((other.Date, other.Number));
}
