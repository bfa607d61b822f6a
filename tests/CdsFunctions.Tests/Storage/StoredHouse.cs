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
    /// <param name="withOutboxes">
    /// Whether to restore the outboxes too. The outboxes are three quarters of the blobs, and most tests do not read
    /// them.
    /// </param>
    public static async Task<string> RestoreAsync(Emulator emulator, bool withOutboxes = false)
    {
        using var backup = new MemoryStream();
        await backup.WriteAsync(
            await File.ReadAllBytesAsync(Path.Combine(Repository, "tests", "houses", "format-1.zip"))
        );
        await using (var zip = new ZipArchive(backup, ZipArchiveMode.Update, leaveOpen: true))
        {
            foreach (var entry in zip.Entries.Where(entry => !withOutboxes && IsInAnOutbox(entry)).ToList())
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
