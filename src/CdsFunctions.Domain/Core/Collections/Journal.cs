namespace CdsFunctions.Domain.Core.Collections;

[MemoryPackable]
public sealed partial record JournalPage<T>(PostingContext Context, Page<T[]> Items);

/// <summary>
/// What happened, by business date and in order. Nothing in it ever changes; reports are views of it.
/// </summary>
[MemoryPackable]
public sealed partial record Journal<T>(Table<JournalKey, JournalPage<T>> Pages, long Count)
{
    public Journal<T> Append(PostingContext context, IEnumerable<T> items) =>
        Append(context, items.Chunk(Journal.PageItems), Count);

    internal Journal<T> Append(PostingContext context, JournalDraft<T> draft) => Append(context, draft.Pages(), Count);

    public IEnumerable<(PostingContext Context, T Item)> On(DateOnly date) =>
        Pages.On(date).SelectMany(page => page.Items.Value, (page, item) => (page.Context, item));

    /// <summary>The few that are wanted, out of what may be millions.</summary>
    public IEnumerable<(PostingContext Context, T Item)> On(DateOnly date, Predicate<T> wanted) =>
        Pages
            .On(date)
            .SelectMany(page => Array.FindAll(page.Items.Value, wanted), (page, item) => (page.Context, item));

    /// <summary>What has been appended since an earlier version.</summary>
    public IEnumerable<(PostingContext Context, T Item)> Since(Journal<T> earlier) =>
        Count == earlier.Count
            ? []
            : Pages
                .SignedRowsSince(earlier.Pages)
                .Where(row => row.Sign > 0 && row.Key.Number >= earlier.Count)
                .SelectMany(row => row.Value.Items.Value, (row, item) => (row.Value.Context, item));

    /// <summary>With anything that was filed under a day before it that has since been closed.</summary>
    public IEnumerable<T> ItemsFor(DateOnly date, Calendar calendar) =>
        Between(calendar.PreviousBusinessDay(date).AddDays(1), date);

    public IEnumerable<T> Between(DateOnly first, DateOnly last) =>
        Pages.From(new(first, 0)).TakeWhile(row => row.Key.Date <= last).SelectMany(row => row.Value.Items.Value);

    public IEnumerable<T> ItemsOn(DateOnly date) => Pages.On(date).SelectMany(page => page.Items.Value);

    private Journal<T> Append(PostingContext context, IEnumerable<T[]> filled, long count)
    {
        var pages = Pages.Edit();
        foreach (var page in filled)
        {
            pages.Set(new(context.Date, count), new(context, new(page)));
            count += page.Length;
        }

        return new(pages.ToTable(), count);
    }
}

/// <summary>Collects items straight into pages, so that half a million of them are not copied as a list grows.</summary>
internal sealed class JournalDraft<T>
{
    private readonly List<T[]> full = [];
    private T[] page = new T[4];
    private int filled;

    public void Add(T item)
    {
        if (filled == Journal.PageItems)
        {
            full.Add(page);
            (page, filled) = (new T[Journal.PageItems], 0);
        }
        else if (filled == page.Length)
        {
            Array.Resize(ref page, 2 * filled);
        }

        page[filled++] = item;
    }

    public IEnumerable<T[]> Pages() => filled == 0 ? full : full.Append(page[..filled]);
}

public static class Journal
{
    internal const int PageItems = 16_384;

    public static Journal<T> Empty<T>() => new(new(), 0);

    public static IEnumerable<T> On<T>(this Table<JournalKey, T> table, DateOnly date) =>
        table.From(new(date, 0)).TakeWhile(row => row.Key.Date == date).Select(row => row.Value);
}
