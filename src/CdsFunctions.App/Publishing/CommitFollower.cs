using CdsFunctions.App.Hosting;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Operations;

namespace CdsFunctions.App.Publishing;

/// <summary>
/// Visits each commit of a book at least once, by a stored cursor, so a crash just after a commit loses nothing.
/// A visit must be safe to repeat.
/// </summary>
internal sealed class CommitFollower(string purpose, BookStore store, OperatingState state)
{
    // Commits with nothing to publish are cheap to visit again, so they need not each cost a write.
    private const int MostUnsaved = 50;

    private readonly Turnstile turnstile = new();
    private long visited;

    public static string CursorName(string purpose, BookName book) => $"{purpose}-{book.Text()}";

    /// <param name="visit">Returns whether it published anything.</param>
    public Task FollowAsync(Func<Head, Task<bool>> visit) => turnstile.PassAsync(async () =>
    {
        var last = (await store.HeadAsync()).Commit?.Sequence ?? 0;
        if (visited >= last)
        {
            return;
        }

        var name = CursorName(purpose, store.Name);
        var saved = await state.CursorAsync(name);
        for (visited = Math.Max(visited, saved); visited < last; visited++)
        {
            if (await visit(await store.AtAsync(visited + 1)) || visited - saved >= MostUnsaved)
            {
                await state.SetCursorAsync(name, saved = visited + 1);
            }
        }
    });
}
