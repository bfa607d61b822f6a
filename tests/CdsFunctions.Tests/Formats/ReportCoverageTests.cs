using System.Collections.Concurrent;
using CdsFunctions.Formats.Reports;

namespace CdsFunctions.Tests.Formats;

/// <summary>A collection that does not run in parallel runs after all that do, so this needs a run of every test.</summary>
[CollectionDefinition(nameof(ReportCoverageTests), DisableParallelization = true)]
[Collection(nameof(ReportCoverageTests))]
public sealed class ReportCoverageTests
{
    /// <summary>The reports whose rows a test has read.</summary>
    internal static ConcurrentBag<string> Seen { get; } = [];

    [Fact]
    public void Every_report_has_had_rows_in_a_test() =>
        Assert.All(ReportCatalogue.All.Select(report => report.Code), code => Assert.True(Seen.Contains(code), code));
}
