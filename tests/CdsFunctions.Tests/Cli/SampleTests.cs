using CdsFunctions.App.Applying;
using CdsFunctions.Cli.Host;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Tests.Faults;
using CdsFunctions.Trials.Conformance;

namespace CdsFunctions.Tests.Cli;

/// <summary>
/// Checks that each scenario in <c>samples</c> gives its expected reports, and messages that agree with those reports.
/// </summary>
public sealed class SampleTests : IDisposable
{
    private readonly DirectoryInfo folder = Directory.CreateTempSubdirectory("cds-sample-");

    public static TheoryData<string> Scenarios => [.. SampleTimeline.Names];

    /// <summary>
    /// Compares the folder that a replay wrote with a sample's expected files. Only the columns in the expected files
    /// are compared.
    /// </summary>
    /// <param name="date">The one date to compare, or nothing for all.</param>
    internal static void AssertExpectedReports(string sample, string output, string date = "")
    {
        var expectedFolder = Path.Combine(Repository, "samples", sample, "expected");
        var files = Directory.GetFiles(Path.Combine(expectedFolder, date), "*.csv", SearchOption.AllDirectories);
        Assert.NotEmpty(files);
        Assert.Empty(new IsoAudit(output, IsoSchemas.FromEnvironment).Faults);
        Assert.All(files, file =>
        {
            var expected = File.ReadAllLines(file);
            var written = File.ReadAllLines(Path.Combine(output, Path.GetRelativePath(expectedFolder, file)));
            var places = Array.ConvertAll(expected[0].Split(','), column =>
                Array.IndexOf(written[0].Split(','), column)
            );
            Assert.Equal(
                expected,
                written.Select(row => string.Join(',', places.Select(place => row.Split(',')[place])))
            );
        });
    }

    public void Dispose() => folder.Delete(recursive: true);

    [Theory]
    [MemberData(nameof(Scenarios))]
    public async Task A_sample_scenario_gives_its_expected_reports(string name)
    {
        var files = SampleTimeline.Of(name);
        var (first, last) = (Toronto(files[0].At).Date, Toronto(files[^1].At).Date);
        using var house = new CalmSimulator();
        await house.OpenAsync(files[0].At);

        await house.PlayAsync(files, files[0].At, $"{last.Iso()}T23:59:59");

        var output = new ReplayOutput(await house.Worker.Get<Appliers>().BooksAsync(), first, last);
        await output.WriteReportsAsync(folder.FullName, ReportCatalogue.All, CancellationToken.None);
        await output.WriteMessagesAsync(folder.FullName);
        AssertExpectedReports(name, folder.FullName);
    }
}
