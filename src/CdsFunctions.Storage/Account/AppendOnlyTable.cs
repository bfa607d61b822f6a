using System.Globalization;

namespace CdsFunctions.Storage.Account;

/// <summary>A row that has its place in a chain.</summary>
public interface ISequencedRow
{
    long Sequence { get; }

    int Format { get; }
}

/// <summary>
/// Rows numbered from 1 with no gaps, that never change. Inserting the next number is the only way to add one,
/// so storage decides between writers. Keys count down, which makes the last row the first of its partition.
/// </summary>
/// <param name="isAlone">No other process writes to it, so storage is asked for the last row only when in doubt.</param>
internal sealed class AppendOnlyTable<T>(JsonTable<T> rows, bool isAlone)
    where T : class, ISequencedRow
{
    private readonly T?[] recent = new T?[1024];
    private readonly Lock remembering = new();
    private SharedRead<T?>? lookingForLast;
    private volatile T? last;

    // An append that did not succeed may still have left a row. These count them, and those since looked into.
    private long doubts = 1;
    private long doubtsSettled;

    /// <summary>The last row, as of now.</summary>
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

    /// <summary>The rows before a number, newest first.</summary>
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

    /// <summary>Only for repair, while no one else is using the chain.</summary>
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
