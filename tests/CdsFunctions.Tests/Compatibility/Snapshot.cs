using System.Text;

namespace CdsFunctions.Tests.Compatibility;

/// <summary>One line of a <see cref="Section"/>, such as a member of a stored type.</summary>
/// <param name="Name">What the line describes, such as the member's name.</param>
/// <param name="Value">What is fixed about it, such as the member's type.</param>
internal sealed record Entry(string Name, string Value = "");

/// <summary>A heading and its ordered entries, such as a stored type and its members.</summary>
/// <param name="Kind">Decides how a later version may change the entries.</param>
internal sealed record Section(string Name, string Kind, IReadOnlyList<Entry> Entries);

/// <summary>
/// A text description of something that a release fixes. The file of a released format never changes, and the tests
/// compare it with the same description of today's code.
/// </summary>
internal sealed class Snapshot(IEnumerable<Section> sections)
{
    private const string Indent = "  ";
    private const string Separator = " = ";

    public IReadOnlyDictionary<string, Section> Sections { get; } = sections.ToDictionary(section => section.Name);

    public static Snapshot Parse(string text)
    {
        List<Section> sections = [];
        List<Entry> entries = [];
        foreach (var line in text.Split('\n', StringSplitOptions.RemoveEmptyEntries))
        {
            var parts = line.Trim().Split(Separator, 2);
            var value = parts.ElementAtOrDefault(1) ?? "";
            if (line.StartsWith(Indent, StringComparison.Ordinal))
            {
                entries.Add(new(parts[0], value));
            }
            else
            {
                entries = [];
                sections.Add(new(parts[0], value, entries));
            }
        }

        return new(sections);
    }

    public override string ToString()
    {
        var text = new StringBuilder();
        foreach (var section in Sections.Values.OrderBy(section => section.Name, StringComparer.Ordinal))
        {
            text.Append(Line(section.Name, section.Kind));
            text.AppendJoin("", section.Entries.Select(entry => Indent + Line(entry.Name, entry.Value)));
        }

        return text.ToString();
    }

    private static string Line(string name, string value) => value is "" ? $"{name}\n" : $"{name}{Separator}{value}\n";
}
