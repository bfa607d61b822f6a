using System.IO.Compression;
using CdsFunctions.Storage.Backups;

namespace CdsFunctions.Tests.Storage;

/// <summary>
/// A backup of <see cref="Faults.Week"/> in the middle of its Wednesday, written in format 1. Tests that need a busy
/// house restore the backup, which is quicker than playing the week.
/// </summary>
internal static class StoredHouse
{
    public const string Now = "2026-11-04T15:30";

    /// <summary>Restores the backup into an empty account.</summary>
    public static string BackupPath => Path.Combine(Repository, "tests", "houses", "format-1.zip");

    /// <summary>Restores the house without the blobs in its outboxes, which are three quarters of all its blobs.</summary>
    public static async Task<string> RestoreAsync(Emulator emulator)
    {
        using var backup = new MemoryStream();
        await backup.WriteAsync(await File.ReadAllBytesAsync(BackupPath));
        await using (var zip = new ZipArchive(backup, ZipArchiveMode.Update, leaveOpen: true))
        {
            foreach (var entry in zip.Entries.Where(IsInAnOutbox).ToList())
            {
                entry.Delete();
            }
        }

        var connection = emulator.NewAccount();
        await new Backup(Emulator.Open(connection)).RestoreAsync(backup);
        return connection;
    }

    private static bool IsInAnOutbox(ZipArchiveEntry entry) =>
        entry.FullName.StartsWith("blobs/outbox-", StringComparison.Ordinal) && entry.Name is not "";
}
