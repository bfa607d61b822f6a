namespace CdsFunctions.Tests.Rigs;

/// <summary>One file of a scenario, with its sender and the time at which it is sent.</summary>
internal sealed record Sent(string At, string Sender, string Kind, string Content, string Name = "file.csv");

/// <summary>Reads the files of a scenario in <c>samples</c>.</summary>
internal static class SampleTimeline
{
    public static IEnumerable<string> Names =>
        Directory
            .GetFiles(Path.Combine(Repository, "samples"), "timeline.csv", SearchOption.AllDirectories)
            .Select(path => Directory.GetParent(path)!.Name);

    public static List<Sent> Of(string name) => In(Path.Combine(Repository, "samples", name));

    public static List<Sent> In(string folder) =>
        [
            .. File.ReadLines(Path.Combine(folder, "timeline.csv"))
                .Skip(1)
                .Select(line => line.Split(','))
                .Select(row => new Sent(
                    row[0],
                    row[1],
                    row[2],
                    File.ReadAllText(Path.Combine(folder, row[3])),
                    Path.GetFileName(row[3])
                )),
        ];
}
