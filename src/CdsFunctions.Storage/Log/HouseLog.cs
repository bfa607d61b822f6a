using System.Text.Json.Serialization;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Pages;

namespace CdsFunctions.Storage.Log;

/// <summary>The one order of everything that happens.</summary>
public sealed class HouseLog(StorageAccount account, Submissions submissions, PageStore pages)
{
    internal const string Partition = "log";

    private readonly AppendOnlyTable<LogEntry> table = account.AppendOnly<LogEntry>(TableName.Log, Partition);
    private long recorded;

    public async Task OpenAsync(Moment now)
    {
        if (await table.LastAsync() is null)
        {
            await table.TryAppendAsync(
                new(1, StorageAccount.Format, now, null, null) { Action = new("Opened the house", now) }
            );
        }
    }

    public async Task<LogEntry> TailAsync() =>
        await table.LastAsync() ?? throw new InvalidOperationException("The house has not been opened.");

    public async Task<LogEntry> ReadAsync(long sequence) =>
        await table.FindAsync(sequence)
        ?? throw new UnusableStoreException($"Entry {sequence} of the log is missing. Restore it from a backup.");

    /// <summary>The time of a book's place in the log. One that has applied nothing stands at the opening.</summary>
    public async Task<Moment> TimeAtAsync(long place) => (await ReadAsync(Math.Max(place, 1))).At;

    public IAsyncEnumerable<LogEntry> BeforeAsync(long sequence) => table.BeforeAsync(sequence);

    public SharedReferenceData SharedDataAt(LogEntry entry) =>
        entry.SharedData is { } location ? pages.Load<SharedReferenceData>(location) : SharedReferenceData.Default;

    /// <summary>The steps that are still to be logged after an entry.</summary>
    public IEnumerable<DueStep> StepsAfter(LogEntry entry) =>
        SharedDataAt(entry).StepsAfter(entry.At, entry.LastStep?.Due == entry.At ? entry.LastStep.Id : null);

    /// <summary>Whether a delivery is in the log, up to and including the given tail.</summary>
    public async Task<bool> HasAsync(string messageId, LogEntry tail)
    {
        await RecordAsync(tail);
        return (await submissions.FindAsync(messageId))?.Entry is not null;
    }

    /// <summary>False if someone else has appended since that tail was read.</summary>
    public async Task<bool> TryAppendAsync(LogEntry tail, LogEntry entry)
    {
        await RecordAsync(tail);
        var appended = await table.TryAppendAsync(entry);
        if (appended)
        {
            await RecordAsync(entry);
        }

        return appended;
    }

    /// <summary>An action changes no book, so it does not move the log's time, and cannot overtake a step.</summary>
    public async Task NoteAsync(string what, Moment when)
    {
        LogEntry tail;
        do
        {
            tail = await TailAsync();
        } while (!await TryAppendAsync(tail, tail.Next(tail.At) with { Action = new(what, when) }));
    }

    /// <summary>
    /// Writes an entry's number on its submission. Whoever appends does this for the tail first, in case its writer
    /// died in between, so every entry but the last is always findable by id, with no transaction.
    /// </summary>
    private async Task RecordAsync(LogEntry entry)
    {
        if (entry.Submission is { } submission && Interlocked.Read(ref recorded) != entry.Sequence)
        {
            await submissions.RecordAsync(submission with { Entry = entry.Sequence });
            Interlocked.Exchange(ref recorded, entry.Sequence);
        }
    }
}
