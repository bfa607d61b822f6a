using CdsFunctions.App.Applying;
using CdsFunctions.App.Hosting;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Operations;

namespace CdsFunctions.App.Publishing;

/// <summary>
/// Visits each commit of a book at least once, by a stored cursor, so a crash just after a commit loses nothing.
/// A visit must be safe to repeat.
/// </summary>
internal sealed class CommitFollower(
    string purpose,
    BookStore store,
    OperatingState state,
    HouseLog log,
    AlertPublisher alertPublisher
)
{
    // Commits with nothing to publish are cheap to visit again, so they need not each cost a write.
    private const int MostUnsaved = 50;

    private readonly AsyncLock asyncLock = new();
    private long visited;
    private long saved;

    public static string CursorName(string purpose, BookName book) => $"{purpose}-{book.Text()}";

    /// <summary>
    /// The step that made a commit. One with answers is a delivery's, even a correction that left the book's place at a step.
    /// </summary>
    public static async Task<StepId?> StepOfAsync(BookHead head, HouseLog log) =>
        head.Root.Notifications.Answers is [] ? (await log.ReadAsync(head.Place.Entry)).Step : null;

    /// <param name="visit">
    /// Returns whether it published anything. It advances the cursor's message numbers, if it uses them.
    /// </param>
    public Task<BookHead> FollowAsync(Func<BookHead, Dictionary<string, long>, Task<bool>> visit) =>
        asyncLock.RunAsync(async () =>
        {
            var head = await store.HeadAsync();
            var last = head.Commit?.Sequence ?? 0;
            if (visited >= last)
            {
                return head;
            }

            // The numbers are read afresh, since a visit that failed may have left them half advanced.
            // They go with the stored cursor, so if another worker has moved that, this one goes on from there.
            var name = CursorName(purpose, store.Name);
            var (stored, sequences) = await state.CursorAsync(name);
            (visited, saved) = (stored == saved ? visited : stored, stored);
            for (; visited < last; visited++)
            {
                if (
                    await VisitAsync(await store.AtAsync(visited + 1), sequences, visit)
                    || visited - saved >= MostUnsaved
                )
                {
                    await state.SetCursorAsync(name, new(visited + 1, sequences));
                    saved = visited + 1;
                }
            }

            return head;
        });

    /// <summary>A commit is never passed over, so a fault here holds up all that follows, and the operator must hear of it.</summary>
    private async Task<bool> VisitAsync(
        BookHead head,
        Dictionary<string, long> sequences,
        Func<BookHead, Dictionary<string, long>, Task<bool>> visit
    )
    {
        try
        {
            return await visit(head, sequences);
        }
        catch (Exception failure) when (!StorageAccount.IsOutage(failure) && !MessagePublisher.IsBrokers(failure))
        {
            var (book, commit) = (store.Name.Text(), head.Commit!.Sequence);
            await alertPublisher.RaiseAsync(
                $"{purpose}-{book}-{commit}",
                await log.TimeAtAsync(head.Place.Entry),
                $"Publishing {purpose} is held up at commit {commit} of the {book} book: {failure.GetBaseException().Message}"
            );
            throw;
        }
    }
}

/// <summary>Makes the followers for each purpose.</summary>
public sealed class CommitFollowers(
    Appliers appliers,
    OperatingState state,
    HouseLog log,
    AlertPublisher alertPublisher
)
{
    internal CommitFollower Of(string purpose, BookName book) =>
        new(purpose, appliers[book].Store, state, log, alertPublisher);

    /// <summary>In the order of <see cref="BookName"/>.</summary>
    internal CommitFollower[] OfEachBook(string purpose) =>
        Array.ConvertAll(Enum.GetValues<BookName>(), book => Of(purpose, book));
}
