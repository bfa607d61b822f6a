using CdsFunctions.App.Arrivals;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Operations;

namespace CdsFunctions.App.Publishing;

/// <summary>
/// Mends what a power cut can do to a house on Azurite. It must run before any other work, on the only host.
/// </summary>
public static class TailRepair
{
    // Azurite saves every five seconds. More than this was not lost to a power cut, and is not ours to drop.
    private const int MostDropped = 200;

    /// <summary>
    /// Returns how many commits had outlived their blobs. The book applies their entries again, and publishes them
    /// again.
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
