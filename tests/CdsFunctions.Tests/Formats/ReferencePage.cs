using System.Text;

namespace CdsFunctions.Tests.Formats;

/// <summary>Builds the expected text of a page of <c>docs/reference</c> from the declarations in the code.</summary>
internal sealed class ReferencePage(string title)
{
    private readonly StringBuilder page = new(
        $"# {title}\n\nMade from the declarations in the source; a test keeps it current.\n"
    );

    public ReferencePage Text(string paragraph)
    {
        page.Append('\n').Append(paragraph).Append('\n');
        return this;
    }

    /// <summary>Adds a table to the page.</summary>
    /// <param name="header">The column names, separated by vertical bars.</param>
    public ReferencePage Table(string header, IEnumerable<string?[]> rows)
    {
        var names = header.Split('|');
        var lines = rows.Prepend(Array.ConvertAll(names, _ => "---"))
            .Prepend(names)
            .Select(cells =>
                $"| {string.Join(" | ", cells.Select(cell => cell?.Replace("|", "\\|", StringComparison.Ordinal)))} |"
            );
        return Text(string.Join('\n', lines));
    }

    /// <summary>
    /// Asserts that the named file holds this page. With <c>CDS_WRITE_DOCS=1</c>, the file is written first.
    /// </summary>
    public void AssertIsIn(string name)
    {
        var path = Path.Combine(Repository, "docs", "reference", name);
        if (Environment.GetEnvironmentVariable("CDS_WRITE_DOCS") is "1")
        {
            File.WriteAllText(path, $"{page}");
        }

        Assert.Equal($"{page}", File.ReadAllText(path));
    }
}
