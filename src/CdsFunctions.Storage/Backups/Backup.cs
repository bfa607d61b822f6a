using System.IO.Compression;
using System.Text.Json;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Mail;
using CdsFunctions.Storage.Operations;

namespace CdsFunctions.Storage.Backups;

/// <param name="Entries">Of the log.</param>
public sealed record Manifest(int Format, long Entries, Moment At);

/// <summary>
/// A house in one zip file, as a crash at one moment would have left it. The house may go on running, because whatever
/// is copied refers only to what is copied after it, and that never changes.
/// </summary>
public sealed class Backup(StorageAccount account)
{
    private const string ManifestName = "house.json";
    private const string RowsName = "rows.jsonl";
    private const string BlobsFolder = "blobs/";

    public async Task<Manifest> WriteAsync(Stream output)
    {
        await using var zip = await ZipArchive.CreateAsync(output, ZipArchiveMode.Create, leaveOpen: true, null);
        Manifest manifest;
        await using (var rows = new StreamWriter(await zip.CreateEntry(RowsName, CompressionLevel.Fastest).OpenAsync()))
        {
            manifest = await CopyRowsAsync(row => rows.WriteLineAsync(StoredJson.Write(row)));
        }

        foreach (
            var container in (string[])
                [
                    StorageAccount.Archive,
                    StorageAccount.Pages,
                    .. await account.Blobs.ContainersAsync(Mailboxes.OutboxPrefix),
                ]
        )
        {
            zip.CreateEntry($"{BlobsFolder}{container}/");
            foreach (var blob in await account.Blobs.ListAsync(container))
            {
                await using var content = await account.Blobs.OpenAsync(blob.At) ?? Stream.Null;
                await using var entry = await zip.CreateEntry($"{BlobsFolder}{container}/{blob.At.Name}").OpenAsync();
                await content.CopyToAsync(entry);
            }
        }

        await using var last = new StreamWriter(await zip.CreateEntry(ManifestName).OpenAsync());
        await last.WriteAsync(StoredJson.Write(manifest));
        return manifest;
    }

    public async Task<Manifest> RestoreAsync(Stream input)
    {
        try
        {
            await using var zip = await ZipArchive.CreateAsync(input, ZipArchiveMode.Read, leaveOpen: true, null);
            using var described = await ReadAsync(zip, ManifestName);
            var manifest = StoredJson.Read<Manifest>(await described.ReadToEndAsync());
            StorageAccount.RefuseIfNewer(manifest.Format);
            await account.CreateIfMissingAsync();
            if (await RowsAsync(TableName.Log).AnyAsync())
            {
                throw new UnusableStoreException(
                    "There is already a house there. Restore into an empty folder or account."
                );
            }

            await RestoreBlobsAsync(zip);
            using var rows = await ReadAsync(zip, RowsName);
            while (await rows.ReadLineAsync() is { } line)
            {
                var row = StoredJson.Read<CopiedRow>(line);
                await account.Tables.PutAsync(row.At, row.Body);
            }

            return manifest;
        }
        catch (Exception failure) when (failure is InvalidDataException or JsonException)
        {
            throw new UnusableStoreException("That is not a backup of a house, or it is damaged or cut short.");
        }
    }

    private static async Task<StreamReader> ReadAsync(ZipArchive zip, string name) =>
        new(await (zip.GetEntry(name) ?? throw new InvalidDataException()).OpenAsync());

    private IAsyncEnumerable<CopiedRow> RowsAsync(TableName table) =>
        account.Tables.AllAsync($"{table}").Select(row => new CopiedRow(row.At, row.Body));

    /// <summary>The log's tail fixes the moment. Cursors and stops are from before it, and so at worst repeat some work.</summary>
    private async Task<Manifest> CopyRowsAsync(Func<CopiedRow, Task> write)
    {
        await CopyAsync(RowsAsync(TableName.Operations).Where(row => row.At.Partition != OperatingState.ClockKey));
        var tail = await account.AppendOnly<LogEntry>(TableName.Log, HouseLog.Partition).LastAsync()
            ?? throw new UnusableStoreException("There is no house there.");

        Dictionary<string, long> heads = [];
        await foreach (var row in RowsAsync(TableName.Commits))
        {
            if (
                StoredJson.Read<Commit>(row.Body) is var commit
                && commit.Place.Ahead.Append(commit.Place.Entry).Max() <= tail.Sequence
            )
            {
                heads[row.At.Partition] = Math.Max(heads.GetValueOrDefault(row.At.Partition), commit.Sequence);
                await write(row);
            }
        }

        await foreach (var row in RowsAsync(TableName.Submissions))
        {
            await CopyAsync(AsOf(row, tail.Sequence, heads).ToAsyncEnumerable());
        }

        await CopyAsync(RowsAsync(TableName.Operations).Where(row => row.At.Partition == OperatingState.ClockKey));
        await CopyAsync(RowsAsync(TableName.Keys).Concat(RowsAsync(TableName.Alerts)));
        await CopyAsync(
            RowsAsync(TableName.Log).Where(row => StoredJson.Read<LogEntry>(row.Body).Sequence <= tail.Sequence)
        );
        return new(StorageAccount.Format, tail.Sequence, tail.At);

        async Task CopyAsync(IAsyncEnumerable<CopiedRow> rows)
        {
            await foreach (var row in rows)
            {
                await write(row);
            }
        }
    }

    /// <summary>What was logged after the moment waits again, but for the memos of commits that came after it.</summary>
    private static CopiedRow[] AsOf(CopiedRow row, long tail, Dictionary<string, long> heads)
    {
        var submission = StoredJson.Read<Submission>(row.Body);
        if (submission.Entry <= tail)
        {
            return [row];
        }

        var (waiting, inbound) = (StoredJson.Write(submission with { Entry = null }), submission.Message);
        return inbound.Channel == Channel.Book && submission.Order > heads.GetValueOrDefault(inbound.Name.Split('-')[0])
            ? []
            :
            [
                row with
                {
                    Body = waiting,
                },
                new(new($"{TableName.Arrivals}", Submissions.WaitingPartition, Submissions.KeyOf(submission)), waiting),
            ];
    }

    private async Task RestoreBlobsAsync(ZipArchive zip)
    {
        foreach (
            var entry in zip.Entries.Where(entry => entry.FullName.StartsWith(BlobsFolder, StringComparison.Ordinal))
        )
        {
            var path = entry.FullName[BlobsFolder.Length..].Split('/', 2);
            await using var content = await entry.OpenAsync();
            await (
                path is [var container, [_, ..] name]
                    ? account.Blobs.TryAddAsync(new(container, name), content)
                    : account.Blobs.CreateContainerAsync(path[0])
            );
        }
    }

    internal sealed record CopiedRow(RowAddress At, string Body);
}
