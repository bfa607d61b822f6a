using System.Globalization;

namespace CdsFunctions.Storage.Account;

/// <summary>A row that has its place in a chain.</summary>
public interface ILink
{
    long Sequence { get; }

    int Format { get; }
}

/// <summary>
/// Rows numbered from 1 with no gaps, that never change. Inserting the next number is the only way to add one,
/// so storage decides between writers. Keys count down, which makes the last row the first of its partition.
/// </summary>
internal sealed class Chain<T>(Rows<T> rows)
    where T : class, ILink
{
    private readonly T?[] recent = new T?[1024];
    private readonly Lock remembering = new();
    private volatile T? last;

    /// <summary>The last row, as of now.</summary>
    public async Task<T?> LastAsync()
    {
        if (last is null && await rows.FirstAsync(1) is [var (_, newest)])
        {
            Remember(newest, isNewest: true);
        }

        while (last is { } known && await FindAsync(known.Sequence + 1) is not null) { }

        return last;
    }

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
        var appended = await rows.TryInsertAsync(KeyOf(link.Sequence), link);
        if (appended)
        {
            Remember(link, isNewest: true);
        }

        return appended;
    }

    /// <summary>Only for repair, while no one else is using the chain.</summary>
    public async Task DropAsync(T link)
    {
        await rows.DeleteAsync(KeyOf(link.Sequence));
        Array.Clear(recent);
        last = null;
    }

    private static string KeyOf(long sequence) =>
        (long.MaxValue - sequence).ToString("D19", CultureInfo.InvariantCulture);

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
