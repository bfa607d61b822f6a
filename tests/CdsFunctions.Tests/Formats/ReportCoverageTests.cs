using System.Text.RegularExpressions;
using CdsFunctions.Formats.Reports;

namespace CdsFunctions.Tests.Formats;

/// <summary>
/// Finds a report whose figures nothing checks. It reads the source of the tests, so it does not need them to have run.
/// </summary>
public sealed partial class ReportCoverageTests
{
    [Fact]
    public void Every_report_is_read_by_a_test_of_the_rules_or_is_expected_by_a_sample()
    {
        var read =
            from path in FilesIn("tests/CdsFunctions.Tests", "*Tests.cs")
            from call in ReportCall().Matches(NoRowsAssertion().Replace(File.ReadAllText(path), ""))
            select call.Groups["code"].Value;
        var expected =
            from sample in SampleTimeline.Names
            from path in FilesIn($"samples/{sample}/expected", "*.csv")
            where File.ReadLines(path).Skip(1).Any()
            select Path.GetFileNameWithoutExtension(path);

        var missing = ReportCatalogue.All.Select(report => report.Code).Except(read).Except(expected).ToList();

        Assert.True(missing is [], $"No test calls Desk.Report with the code {string.Join(", ", missing)}.");
    }

    private static string[] FilesIn(string folder, string pattern) =>
        Directory.GetFiles(Path.Combine(Repository, folder), pattern, SearchOption.AllDirectories);

    [GeneratedRegex("""\.Report\(\s*"(?<code>[^"]+)",""")]
    private static partial Regex ReportCall();

    /// <summary>An assertion that a report is empty checks none of its figures.</summary>
    [GeneratedRegex(@"Assert\.Empty\([^;]*;")]
    private static partial Regex NoRowsAssertion();
}
