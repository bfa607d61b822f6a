using CdsFunctions.App.Arrivals;
using CdsFunctions.App.Defaults;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Operations;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Cycle;

/// <summary>
/// Moves a sandbox's clock. The steps that it passes then catch up exactly as they would after an outage.
/// </summary>
public sealed class Sandbox(
    Intake intake,
    OperatingState state,
    HouseLog log,
    Sequencer sequencer,
    Dispatcher dispatcher,
    DayOrchestrationStarter starter,
    DefaultMoves defaults
)
{
    private static readonly TimeSpan Poll = TimeSpan.FromSeconds(1);

    /// <summary>
    /// Returns once every step due up to and at that time has run, or its book has stopped. False if the time is past.
    /// </summary>
    public async Task<bool> TryMoveAsync(Moment to, DurableTaskClient client, CancellationToken cancellation)
    {
        // What is already in an inbox was received before the move.
        await intake.SweepAsync();
        if (to < await state.SandboxTimeAsync())
        {
            return false;
        }

        await log.NoteAsync($"Moved the clock to {to}", to);
        await MeetDeadlinesAsync(to, client, cancellation);
        if (!await state.TryMoveSandboxAsync(to))
        {
            return false;
        }

        await CatchUpAsync(to, client, cancellation);
        return true;
    }

    public async Task CatchUpAsync(Moment to, DurableTaskClient client, CancellationToken cancellation)
    {
        while (true)
        {
            var idle = starter.NextIdle;
            var (tail, stepsToRun) = await dispatcher.PumpAsync(client);
            if (!stepsToRun && log.StepsAfter(tail).First().Due > to && await sequencer.IsIdleAsync())
            {
                await dispatcher.UntilDefaultsAreIdleAsync(client, cancellation);
                return;
            }

            await Task.WhenAny(idle, Task.Delay(Poll, cancellation));
            cancellation.ThrowIfCancellationRequested();
        }
    }

    /// <summary>The clock stops at each deadline of a default on its way, so that the default moves on time.</summary>
    private async Task MeetDeadlinesAsync(Moment to, DurableTaskClient client, CancellationToken cancellation)
    {
        for (
            Moment? stop = await state.SandboxTimeAsync();
            stop is { } now && now < to;
            stop = (await defaults.OpenAsync())
                    .Select(open => (Moment?)open.Wait.Deadline)
                    .Where(deadline => deadline > now)
                    .Min()
        )
        {
            await state.TryMoveSandboxAsync(now);
            await CatchUpAsync(now, client, cancellation);
        }
    }
}
