using CdsFunctions.App.Applying;
using CdsFunctions.App.Cycle;
using CdsFunctions.Storage.Log;
using Microsoft.Azure.Functions.Worker;

namespace CdsFunctions.App.Monitoring;

/// <summary>
/// Records each minute how late each book's next step is, and whether the book is stopped. The monitor does no other
/// work, so that work that is stuck cannot prevent the measurement.
/// </summary>
public sealed class BookMonitor(Appliers appliers, HouseLog log, HouseClock clock, Meters meters)
{
    [Function("watch-books")]
    public async Task WatchBooksAsync([TimerTrigger("0 * * * * *")] TimerInfo timer)
    {
        var (tail, now) = (await log.TailAsync(), await clock.NowAsync());
        foreach (var applier in appliers.All)
        {
            // A sandbox's steps wait for the operator to move the clock, and so are never late.
            var due = (await applier.NextScheduledStepAsync(tail)).Due;
            var late = clock.IsSandbox || due > now ? TimeSpan.Zero : now - due;
            meters.RecordBookStatus(applier.Store.Name, late, await applier.FindStopAsync() is not null);
        }
    }
}
