using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Backups;
using CdsFunctions.Tests.Faults;

namespace CdsFunctions.Tests.Storage;

/// <summary>
/// A backup for each format that has been stored, of a house in the middle of a Wednesday. Every later version must
/// open them. <c>CDS_WRITE_HOUSE=1</c> writes that of the present format.
/// </summary>
internal static class StoredHouse
{
    public const string Now = "2026-11-04T15:30";

    public static TheoryData<int> Formats => [.. Enumerable.Range(1, StorageAccount.Format)];

    public static string PathOf(int format) => Path.Combine(Repository, "tests", "houses", $"format-{format}.zip");

    public static async Task<string> RestoreAsync(Emulator emulator, int format = StorageAccount.Format)
    {
        var connection = emulator.NewAccount();
        await using var file = File.OpenRead(PathOf(format));
        await new Backup(Emulator.Open(connection)).RestoreAsync(file);
        return connection;
    }

    public static async Task WriteIfAskedAsync()
    {
        if (Environment.GetEnvironmentVariable("CDS_WRITE_HOUSE") is "1")
        {
            using var simulator = new Simulator(null);
            await simulator.RunAsync(await Simulator.Script.OfAsync(Week.Of(1)), Now);
            await using var file = File.Create(PathOf(StorageAccount.Format));
            await new Backup(simulator.Store.Account).WriteAsync(file);
        }
    }
}
