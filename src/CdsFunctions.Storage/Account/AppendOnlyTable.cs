using System.Globalization;

namespace CdsFunctions.Storage.Account;

/// <summary>A row of an append-only table: a log entry or a commit.</summary>
public interface ISequencedRow
{
    /// <summary>The row's number in its table, counting from 1.</summary>
    long Sequence { get; }

    /// <summary>The value of <see cref="StorageAccount.Format"/> when the row was written.</summary>
    int Format { get; }
}

/// <summary>
/// A table partition whose rows are numbered from 1 with no gaps, and never change. The only way to add a row is to
/// insert the next number, so when two writers race, storage accepts exactly one. Row keys count down, which makes the
/// newest row the first of its partition.
/// </summary>
/// <param name="isAlone">
/// Whether this process is the only writer. If so, the last row is cached, and storage is asked for it only at the
/// start and after an append whose result is unknown.
/// </param>
internal sealed class AppendOnlyTable<T>(JsonTable<T> rows, bool isAlone)
    where T : class, ISequencedRow
{
    private readonly T?[] recent = new T?[1024];
    private readonly Lock remembering = new();
    private SharedRead<T?>? lookingForLast;
    private volatile T? last;

    // An append that did not report success may still have written its row. The first field counts such appends, and
    // starts at 1 to force a first read. The second field is the count at the last check of storage.
    private long doubts = 1;
    private long doubtsSettled;

    /// <summary>Returns the row that is last at the time of the call, or null if the table is empty.</summary>
    public Task<T?> LastAsync() =>
        isAlone && Interlocked.Read(ref doubtsSettled) == Interlocked.Read(ref doubts)
            ? Task.FromResult(last)
            : LazyInitializer.EnsureInitialized(ref lookingForLast, () => new(LookForLastAsync)).ReadAsync();

    public async Task<T?> FindAsync(long sequence)
    {
        if (recent[sequence % recent.Length] is { } remembered && remembered.Sequence == sequence)
        {
            return remembered;
        }

        return await rows.FindAsync(KeyOf(sequence)) is { } link ? Remember(link, isNewest: false) : null;
    }

    /// <summary>Returns the rows whose numbers are lower than a given number, newest first.</summary>
    public async IAsyncEnumerable<T> BeforeAsync(long sequence)
    {
        for (
            var page = await rows.FirstAsync(recent.Length, KeyOf(sequence));
            page is not [];
            page = await rows.FirstAsync(recent.Length, page[^1].Key)
        )
        {
            foreach (var (_, link) in page)
            {
                yield return link;
            }
        }
    }

    /// <summary>
    /// Inserts a row under its number. Returns false if the table already has a row with that number.
    /// </summary>
    public async Task<bool> TryAppendAsync(T link)
    {
        var appended = false;
        try
        {
            return appended = await rows.TryInsertAsync(KeyOf(link.Sequence), link);
        }
        finally
        {
            if (appended)
            {
                Remember(link, isNewest: true);
            }
            else
            {
                Interlocked.Increment(ref doubts);
            }
        }
    }

    /// <summary>Deletes a row. Call this method only for repair, while nothing else is using the table.</summary>
    public async Task DropAsync(T link)
    {
        await rows.DeleteAsync(KeyOf(link.Sequence));
        Array.Clear(recent);
        last = null;
        Interlocked.Increment(ref doubts);
    }

    private static string KeyOf(long sequence) =>
        (long.MaxValue - sequence).ToString("D19", CultureInfo.InvariantCulture);

    private async Task<T?> LookForLastAsync()
    {
        var raised = Interlocked.Read(ref doubts);
        if (last is null && await rows.FirstAsync(1) is [var (_, newest)])
        {
            Remember(newest, isNewest: true);
        }

        while (last is { } known && await FindAsync(known.Sequence + 1) is not null) { }

        Interlocked.Exchange(ref doubtsSettled, raised);
        return last;
    }

    private T Remember(T link, bool isNewest)
    {
        StorageAccount.RefuseIfNewer(link.Format);
        lock (remembering)
        {
            recent[link.Sequence % recent.Length] = link;
            last = (last is null ? isNewest : link.Sequence > last.Sequence) ? link : last;
        }

        return link;
    }
}
