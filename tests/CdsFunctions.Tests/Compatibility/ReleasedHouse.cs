using System.IO.Compression;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Backups;

namespace CdsFunctions.Tests.Compatibility;

/// <summary>
/// A backup that a release wrote in the middle of a scenario. It is one row of <c>houses.csv</c> in its format's folder.
/// </summary>
/// <param name="Inputs">The scenario's folder. Its timeline goes on after the moment of the backup.</param>
/// <param name="StoppedAt">The time on the house's clock. The files from before this time are in the house.</param>
/// <param name="EndsAt">The time at which the scenario is over.</param>
internal sealed record ReleasedHouse(int Format, string Name, string Inputs, string StoppedAt, string EndsAt)
{
    public static IReadOnlyList<ReleasedHouse> All { get; } =
    [
        .. from format in Enumerable.Range(1, StorageAccount.Format)
        from line in File.ReadLines(Path.Combine(ReleasedFiles.FolderOf(format), "houses.csv")).Skip(1)
        let cells = line.Split(',')
        select new ReleasedHouse(format, cells[0], cells[1], cells[2], cells[3]),
    ];

    public static TheoryData<int, string> Names
    {
        get
        {
            TheoryData<int, string> names = [];
            All.ToList().ForEach(house => names.Add(house.Format, house.Name));
            return names;
        }
    }

    public string BackupPath => PathOf("zip");

    /// <summary>The API keys that were issued in the house, as rows of party and key.</summary>
    public string KeysPath => PathOf("keys.csv");

    /// <summary>The operator's reports after the release itself had played the rest of the scenario.</summary>
    public string FinishedPath => PathOf("finished.zip");

    public List<Sent> Files => SampleTimeline.In(Path.Combine(ReleasedFiles.Root, Inputs));

    public static ReleasedHouse Named(int format, string name) =>
        All.Single(house => (house.Format, house.Name) == (format, name));

    public Dictionary<string, string> Keys() =>
        File.ReadLines(KeysPath)
            .Skip(1)
            .Select(line => line.Split(','))
            .ToDictionary(cells => cells[0], cells => cells[1]);

    /// <summary>The text of each finished report, by its name as <c>DATE/CODE.csv</c>.</summary>
    public Dictionary<string, string> FinishedReports()
    {
        using var zip = ZipFile.OpenRead(FinishedPath);
        return zip.Entries.ToDictionary(
            entry => entry.FullName,
            entry => BinaryData.FromStream(entry.Open()).ToString()
        );
    }

    public async Task RestoreAsync(StorageAccount account)
    {
        await using var file = File.OpenRead(BackupPath);
        await new Backup(account).RestoreAsync(file);
    }

    private string PathOf(string ending) => Path.Combine(ReleasedFiles.FolderOf(Format), $"{Name}.{ending}");
}
