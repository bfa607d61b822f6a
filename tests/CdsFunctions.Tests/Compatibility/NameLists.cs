namespace CdsFunctions.Tests.Compatibility;

/// <summary>The sections of a <see cref="Snapshot"/> that list names, and how a later version may add to each.</summary>
internal static class NameLists
{
    /// <summary>Entries may be added anywhere, and their order does not matter.</summary>
    public const string Set = "set";

    /// <summary>Like <see cref="Set"/>, but a later version may drop the whole section.</summary>
    public const string SetWhilePresent = "set, while present";

    /// <summary>Entries may be added anywhere, and the released ones keep their order.</summary>
    public const string Ordered = "ordered";

    /// <summary>Entries may be added only at the end.</summary>
    public const string AppendOnly = "append only";

    public static Section SetOf(string name, IEnumerable<Entry> entries) =>
        new(name, Set, [.. entries.OrderBy(entry => entry.Name, StringComparer.Ordinal)]);

    /// <summary>Describes each way in which the present lists break the released ones.</summary>
    public static IEnumerable<string> Breaks(Snapshot released, Snapshot present) =>
        released
            .Sections.Values.Where(section => section.Kind is Set or SetWhilePresent or Ordered or AppendOnly)
            .SelectMany(section => Breaks(section, present.Sections.GetValueOrDefault(section.Name)));

    private static IEnumerable<string> Breaks(Section released, Section? present)
    {
        if (present is null)
        {
            return released.Kind == SetWhilePresent ? [] : [$"{released.Name} is gone."];
        }

        if (released.Entries.Except(present.Entries).ToList() is [_, ..] lost)
        {
            return lost.Select(entry => $"{released.Name}: {$"{entry.Name} {entry.Value}".Trim()} is gone or changed.");
        }

        var kept = released.Kind switch
        {
            Ordered => present.Entries.Intersect(released.Entries),
            AppendOnly => present.Entries.Take(released.Entries.Count),
            _ => released.Entries,
        };
        return kept.SequenceEqual(released.Entries) ? [] : [$"{released.Name}: the released entries have moved."];
    }
}
