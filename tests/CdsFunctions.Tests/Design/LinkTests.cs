using System.Text.RegularExpressions;

namespace CdsFunctions.Tests.Design;

public sealed partial class LinkTests
{
    [Fact]
    public void Every_link_in_the_docs_leads_to_a_file_and_a_heading()
    {
        var pages = Directory
            .GetFiles(Path.Combine(Repository, "docs"), "*.md", SearchOption.AllDirectories)
            .Concat([Path.Combine(Repository, "README.md"), Path.Combine(Repository, "samples", "README.md")]);

        var broken =
            from page in pages
            from link in Link().Matches(File.ReadAllText(page))
            let path = link.Groups["path"].Value is { Length: > 0 } other
                ? Path.Combine(Path.GetDirectoryName(page)!, other)
                : page
            let anchor = link.Groups["anchor"]
            where !Path.Exists(path) || (anchor.Success && !AnchorsIn(path).Contains(anchor.Value))
            select $"{Path.GetFileName(page)}: {link}";

        Problems.AssertNone(broken);
    }

    private static IEnumerable<string> AnchorsIn(string path) =>
        from line in File.ReadLines(path)
        where line.StartsWith('#')
        select Punctuation().Replace(line, "").Trim().Replace(' ', '-').ToLowerInvariant();

    [GeneratedRegex(@"\]\((?!https?:)(?<path>[^)#]*)(#(?<anchor>[^)]+))?\)")]
    private static partial Regex Link();

    [GeneratedRegex(@"[^\w -]")]
    private static partial Regex Punctuation();
}
