namespace CdsFunctions.Domain.Core.Cycle;

/// <summary>
/// One step on one business day. These sort in the order in which a book runs them, but for repeated ones, which
/// come first.
/// </summary>
[MemoryPackable]
public readonly partial record struct StepId(DateOnly Date, string Name) : IComparable<StepId>
{
    public static StepId FirstOn(DateOnly date) => new(date, Step.Repeated[0].At(TimeOnly.MinValue).Name);

    public int CompareTo(StepId other) =>
        (Date, Step.Named(Name).Place).CompareTo((other.Date, Step.Named(other.Name).Place)) is var order and not 0
            ? order
            : string.CompareOrdinal(Name, other.Name);

    public override string ToString() => $"{Name} of {Date.Iso()}";
}
