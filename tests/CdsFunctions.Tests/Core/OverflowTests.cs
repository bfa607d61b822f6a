using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Tests.Cli;

namespace CdsFunctions.Tests.Core;

public sealed class OverflowTests
{
    private static readonly string[] Extremes =
    [
        "1000000000000000",
        "1000000000000",
        "999999999.999999999",
        "1000000000",
        "999999999",
        "1000000",
        "100",
        "1",
        "0.000000001",
    ];

    /// <summary>
    /// Each extreme figure is the largest or smallest value that its column accepts, so the figure passes parsing and
    /// only the rules can refuse it.
    /// </summary>
    [Theory]
    [MemberData(nameof(SampleTests.Scenarios), MemberType = typeof(SampleTests))]
    public void Extreme_figures_are_refused_or_cleared_and_never_stop_a_book(string scenario)
    {
        var timeline = SampleTimeline.Of(scenario);
        Seeded.Holds(CsCheck.Gen.Int, Seeded.Times(6), seed =>
        {
            var (random, desk) = (
                new Random(seed),
                new Desk(timeline[0].At).Settings("time.overnight-margin,none", "bns.seconds,1")
            );
            foreach (var (at, sender, kind, content, _) in timeline)
            {
                desk.At(at).Send(sender, kind, Exaggerated(FileKinds.Find(kind)!, content, random));
            }

            var next = desk.Securities.SharedData.Calendar.NextBusinessDay(desk.Now.Date);
            Assert.True(desk.At($"{next.Iso()}T23:00").Derivatives.Snapshots.Contains(next));
            foreach (var report in ReportCatalogue.All)
            {
                desk.Report(report.Code, report.Columns[0]);
            }
        });
    }

    private static string Exaggerated(FileKind kind, string content, Random random)
    {
        var rows = content.Trim().Split('\n').Select(line => line.Split(',')).ToList();
        var places = rows[0]
            .Index()
            .Where(name => kind.Columns.Any(column => column.Name == name.Item && column.Shape == Shape.Number));
        foreach (var (place, _) in places.Where(_ => random.Next(3) > 0))
        {
            var original = rows.ConvertAll(row => row[place]);
            foreach (
                var extreme in Extremes.Skip(random.Next(5) == 0 ? Extremes.Length - 1 : random.Next(4)).Append(null)
            )
            {
                Enumerable
                    .Range(1, rows.Count - 1)
                    .ToList()
                    .ForEach(at => rows[at][place] = original[at] == "" ? "" : extreme ?? original[at]);
                if (
                    Task.Run(() => Formats.SavedFiles.RefusalsAsync(kind.Name, Formats.SavedFiles.Utf8(Text()))).Result
                    is []
                )
                {
                    break;
                }
            }
        }

        return Text();

        string Text() => string.Join('\n', rows.Select(row => string.Join(',', row)));
    }
}
