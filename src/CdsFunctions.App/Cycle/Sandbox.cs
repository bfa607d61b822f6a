using CdsFunctions.App.Arrivals;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Operations;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Cycle;

/// <summary>
/// Moves a sandbox's clock. The steps that it passes then catch up exactly as they would after an outage.
/// </summary>
public sealed class Sandbox(Intake intake, OperatingState state, HouseLog log, Dispatcher dispatcher, DayWaker waker)
{
    private static readonly TimeSpan Poll = TimeSpan.FromSeconds(1);

    /// <summary>
    /// Returns once every step due up to and at that time has run, or its book has stopped. False if the time is past.
    /// </summary>
    public async Task<bool> TryMoveAsync(Moment to, DurableTaskClient client, CancellationToken cancellation)
    {
        // What is already in an inbox was received before the move.
        await intake.SweepAsync();
        if (!await state.TryMoveSandboxAsync(to))
        {
            return false;
        }

        await log.NoteAsync($"Moved the clock to {to}", to);
        await CatchUpAsync(to, client, cancellation);
        return true;
    }

    public async Task CatchUpAsync(Moment to, DurableTaskClient client, CancellationToken cancellation)
    {
        while (true)
        {
            var idle = waker.NextIdle;
            var (tail, stepsToRun) = await dispatcher.PumpAsync(client);
            if (!stepsToRun && log.StepsAfter(tail).First().Due > to)
            {
                return;
            }

            await Task.WhenAny(idle, Task.Delay(Poll, cancellation));
            cancellation.ThrowIfCancellationRequested();
        }
    }
}
