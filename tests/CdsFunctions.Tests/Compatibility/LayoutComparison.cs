namespace CdsFunctions.Tests.Compatibility;

/// <summary>
/// Finds the changes to stored types that would stop a released house from being read. Two types are compared when the
/// same path leads to both from a root, so renaming or moving a type is not a change.
/// </summary>
internal sealed class LayoutComparison(Snapshot released, Snapshot present)
{
    private readonly HashSet<(string Released, string Present)> compared = [];
    private readonly List<string> breaks = [];

    public static List<string> Breaks(Snapshot released, Snapshot present)
    {
        var comparison = new LayoutComparison(released, present);
        comparison.Compare(StoredFormat.Roots, StoredFormat.Roots, "");
        return [.. comparison.breaks, .. NameLists.Breaks(released, present)];
    }

    private void Compare(string releasedType, string presentType, string path)
    {
        if (!compared.Add((releasedType, presentType)))
        {
            return;
        }

        var (before, now) = (released.Sections[releasedType], present.Sections[presentType]);
        if (before.Kind != now.Kind)
        {
            breaks.Add($"{path} was {before.Name} ({before.Kind}), and is now {now.Name} ({now.Kind}).");
            return;
        }

        switch (before.Kind.Split(' ')[0])
        {
            case TypeLayouts.Enumeration:
                breaks.AddRange(
                    before
                        .Entries.Except(now.Entries)
                        .Select(value => $"{path}: {now.Name}.{value.Name} must keep its name and the number {value.Value}.")
                );
                break;
            case TypeLayouts.Record or TypeLayouts.RawStruct or TypeLayouts.BuiltIn:
                CompareByPosition(before, now, path);
                break;
            case TypeLayouts.JsonObject:
                CompareByName(before, now, path);
                RequireSameJson(before, now, path);
                break;
            default:
                CompareByName(before, now, path);
                break;
        }
    }

    /// <summary>
    /// A member may take a new name. A released name at another position is a break even if the types agree, because
    /// that is how two members of one type look when they are swapped.
    /// </summary>
    private void CompareByPosition(Section before, Section now, string path)
    {
        var names = now.Entries.Select(member => member.Name).ToList();
        foreach (var (position, member) in before.Entries.Index())
        {
            if (names.IndexOf(member.Name) is var found and >= 0 && found != position)
            {
                breaks.Add($"{path}: {now.Name}.{member.Name} has moved from position {position} to {found}.");
            }
            else if (position >= names.Count)
            {
                breaks.Add($"{path}: {now.Name}.{member.Name} is gone.");
            }
            else
            {
                var step = before.Kind.StartsWith(TypeLayouts.BuiltIn, StringComparison.Ordinal) ? "" : $".{member.Name}";
                Compare(member.Value, now.Entries[position].Value, path + step);
            }
        }
    }

    private void CompareByName(Section before, Section now, string path)
    {
        foreach (var member in before.Entries)
        {
            if (now.Entries.FirstOrDefault(other => other.Name == member.Name) is { } same)
            {
                Compare(member.Value, same.Value, $"{path}/{member.Name}");
            }
            else
            {
                breaks.Add($"{path}: {member.Name} of {now.Name} is gone.");
            }
        }
    }

    /// <summary>A commit's hash is taken by writing its row again, so an old row must give the same text as it did.</summary>
    private void RequireSameJson(Section before, Section now, string path)
    {
        var (releasedNames, names) = (
            before.Entries.Select(member => member.Name).ToList(),
            now.Entries.Select(member => member.Name).ToList()
        );
        if (!names.Intersect(releasedNames).SequenceEqual(releasedNames.Intersect(names)))
        {
            breaks.Add($"{path}: the properties of {now.Name} have changed their order.");
        }

        breaks.AddRange(
            from name in names.Except(releasedNames)
            where !name.EndsWith(TypeLayouts.Optional, StringComparison.Ordinal)
            select $"{path}: the new property {name} of {now.Name} must be nullable."
        );
    }
}
