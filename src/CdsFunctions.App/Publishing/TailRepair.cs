using CdsFunctions.App.Arrivals;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Operations;

namespace CdsFunctions.App.Publishing;

/// <summary>
/// Repairs the damage that a power cut can do to a house on Azurite, where a book's last commits can lose their blobs.
/// The repair must run before any other work, while no other host is running.
/// </summary>
public static class TailRepair
{
    // Azurite saves every five seconds, so a power cut cannot lose the blobs of more commits than this. A larger loss
    // has another cause, and the commits must not be dropped.
    private const int MostDropped = 200;

    /// <summary>
    /// Drops the last commits whose blobs are missing, moves the cursors back, and returns the number of commits
    /// dropped. The book then applies their log entries again, and the new commits are published again.
    /// </summary>
    public static async Task<int> RepairAsync(BookStore store, OperatingState state)
    {
        var dropped = await store.DropCommitsWithoutBlobsAsync(MostDropped);
        var last = (await store.HeadAsync()).Commit?.Sequence ?? 0;
        foreach (
            var purpose in new[]
            {
                InterBookRelay.Purpose,
                AnswerPublisher.Purpose,
                ReportPublisher.Purpose,
                IsoPublisher.Purpose,
                MessagePublisher.OutboxPurpose,
                MessagePublisher.BrokerPurpose,
            }
        )
        {
            var name = CommitFollower.CursorName(purpose, store.Name);
            if (await state.CursorAsync(name) is var cursor && cursor.Commit > last)
            {
                await state.SetCursorAsync(name, cursor with { Commit = last });
            }
        }

        return dropped;
    }
}
