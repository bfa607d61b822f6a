using CdsFunctions.App.Applying;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Log;

namespace CdsFunctions.App.Verification;

/// <summary>A book as it stood at a past moment.</summary>
/// <param name="EarlierMoment">
/// Null if the book is the one that was asked for. Otherwise the book is that of this earlier moment, because what
/// followed was applied under another version of the rules, and today's rules might show a book that never existed.
/// </param>
public sealed record PastBook(IBook Book, Moment? EarlierMoment = null);

/// <summary>Reads the books as they stood in the past, from their commits and the log.</summary>
public sealed class BookHistory(Appliers appliers, HouseLog log, InboundMessageProcessor processor, Rulebook rulebook)
{
    /// <summary>
    /// Returns the book after everything that was logged up to and at a moment. One commit can hold several files. If
    /// the moment falls among them, the earlier files are applied again to the commit before.
    /// </summary>
    public async Task<PastBook> BookAtAsync(BookName name, Moment moment)
    {
        var store = appliers[name].Store;
        var early = await LastCommitAsync(store, async position => await TimeOfAsync(position) <= moment);
        var (head, next) = (await store.AtAsync(early), await store.CommitAsync(early + 1));
        var entries = next is null ? [] : await EntriesAsync(name, head.Position, next.Position);
        var inTime = entries.TakeWhile(entry => entry.Message is not null && entry.At <= moment).ToList();
        return inTime is not [] && next!.Rules != rulebook.Version
            ? new(head.Root.Book, await TimeOfAsync(head.Position))
            : new((await processor.ApplyAllAsync(name, head.Root, inTime, entry => entry.At)).Book);
    }

    /// <summary>
    /// Returns the books as a step left them: the step's own book as of the step's commit, and the other book as of its
    /// last commit that applied nothing logged after the step.
    /// </summary>
    public async Task<ReportSource> BooksAfterAsync(BookName name, BookHead step)
    {
        var store = appliers[name.Other()].Store;
        var commit = await LastCommitAsync(store, position => Task.FromResult(position.Latest <= step.Position.Entry));
        var other = (await store.AtAsync(commit)).Root;
        return Appliers.SourceOf(name == BookName.Securities ? [step.Root, other] : [other, step.Root]);
    }

    /// <summary>Returns the book as it stood just before and just after the commit that applied a log entry.</summary>
    public async Task<(IBook Before, IBook After)> AroundAsync(BookName name, long entry)
    {
        var store = appliers[name].Store;
        var commit = await LastCommitAsync(store, position => Task.FromResult(!position.Covers(entry)));
        return ((await store.AtAsync(commit)).Root.Book, (await store.AtAsync(commit + 1)).Root.Book);
    }

    /// <summary>Returns the entries that a book applied to get from one position in the log to another.</summary>
    internal async Task<List<LogEntry>> EntriesAsync(BookName book, LogPosition from, LogPosition to)
    {
        List<LogEntry> entries = [];
        for (var sequence = from.Entry + 1; sequence <= to.Latest; sequence++)
        {
            if (
                to.Covers(sequence)
                && !from.Covers(sequence)
                && await log.ReadAsync(sequence) is var entry
                && Applier.Concerns(entry, book)
            )
            {
                entries.Add(entry);
            }
        }

        return entries;
    }

    /// <summary>
    /// Returns the time of the last entry that a book had applied at a position in the log. A correction counts as just
    /// before its stopped step.
    /// </summary>
    internal async Task<Moment> TimeOfAsync(LogPosition position)
    {
        var reached = (await log.ReadAsync(Math.Max(position.Entry, 1))).At;
        return position.Ahead is [.., var correction] && (await log.ReadAsync(correction)).Message!.AheadOf is { } step
            ? Moment.Max(reached, Applier.JustBefore(await log.ReadAsync(step)))
            : reached;
    }

    /// <summary>
    /// Returns the number of the last commit whose position passes a test, or 0 if none does. The commits are searched
    /// by bisection.
    /// </summary>
    private static async Task<long> LastCommitAsync(BookStore store, Func<LogPosition, Task<bool>> isEarly)
    {
        // The commit that is wanted is usually the last, which costs no search.
        var last = await store.CommitAsync();
        if (last is null || await isEarly(last.Position))
        {
            return last?.Sequence ?? 0;
        }

        var (early, late) = (0L, last.Sequence);
        while (late - early > 1)
        {
            var middle = (early + late) / 2;
            (early, late) = await isEarly((await store.CommitAsync(middle))!.Position)
                ? (middle, late)
                : (early, middle);
        }

        return early;
    }
}
