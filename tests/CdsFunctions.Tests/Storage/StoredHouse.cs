using CdsFunctions.Storage.Backups;

namespace CdsFunctions.Tests.Storage;

/// <summary>
/// A backup of <see cref="Faults.Week"/> in the middle of its Wednesday, written in format 1. The tests that need a busy
/// house restore it, which is quicker than playing the week.
/// </summary>
internal static class StoredHouse
{
    public const string Now = "2026-11-04T15:30";

    public static async Task<string> RestoreAsync(Emulator emulator)
    {
        var connection = emulator.NewAccount();
        await using var file = File.OpenRead(Path.Combine(Repository, "tests", "houses", "format-1.zip"));
        await new Backup(Emulator.Open(connection)).RestoreAsync(file);
        return connection;
    }
}
