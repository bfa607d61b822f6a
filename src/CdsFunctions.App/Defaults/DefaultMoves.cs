using System.Collections.Concurrent;
using System.Diagnostics;
using CdsFunctions.App.Applying;
using CdsFunctions.App.Arrivals;
using CdsFunctions.App.Cycle;
using CdsFunctions.Domain.Shared.Default;
using CdsFunctions.Storage.Inbound;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Defaults;

/// <summary>The state of a default that is in progress, as its orchestration needs to see it.</summary>
/// <param name="Wait">What the default's current stage is waiting for.</param>
/// <param name="MessageId">The id of the inbound message that will carry the default's next move.</param>
/// <param name="IsDue">Whether the default can make its next move now.</param>
/// <param name="TimeLeft">The time until the default must be checked again. Null in a sandbox.</param>
public sealed record OpenDefault(
    Defaulter Defaulter,
    DefaultWait Wait,
    string MessageId,
    bool IsDue,
    TimeSpan? TimeLeft
);

/// <summary>
/// Finds the defaults that can advance, and puts each move in the log. A move ends one stage of a default. Moves are
/// logged so that the books can still be rebuilt from the log alone.
/// </summary>
public sealed class DefaultMoves(
    Appliers appliers,
    HouseClock clock,
    Submissions submissions,
    InterBookRelay relay,
    Intake intake
)
{
    private static readonly TimeSpan Retry = TimeSpan.FromHours(1);

    private readonly ConcurrentDictionary<Defaulter, (string MessageId, bool WasDue, long Timestamp)> woken = new();

    /// <summary>Returns the defaults that are in progress in both books.</summary>
    public async Task<List<OpenDefault>> ListOpenAsync()
    {
        List<OpenDefault> open = [];
        foreach (var applier in appliers.All)
        {
            var head = await applier.Store.HeadAsync();
            foreach (var wait in head.Root.Book.OpenDefaults())
            {
                // A move that caused an internal error has raised an alert. The id changes each hour, so the move is
                // then tried again. The move's number makes sure that it takes effect only once.
                var (defaulter, now) = (
                    new Defaulter(applier.Store.Name, wait.Move.Party.Text),
                    await clock.NowAsync()
                );
                var id = InboundMessage.IdOf(
                    Channel.Book,
                    defaulter.InstanceId,
                    FormattableString.Invariant($"{wait.Move.Number}/{now.Utc.UtcTicks / Retry.Ticks}")
                );
                var isDue =
                    wait.IsReady(now + -clock.Grace)
                    && await applier.FindStopAsync() is null
                    && !((await submissions.FindAsync(id))?.Entry is { } entry && head.Position.Covers(entry));
                var left = wait.Deadline + clock.Grace - now;
                open.Add(
                    new(
                        defaulter,
                        wait,
                        id,
                        isDue,
                        clock.IsSandbox ? null
                            : left > TimeSpan.Zero ? left
                            : Retry
                    )
                );
            }
        }

        return open;
    }

    /// <summary>
    /// Registers a default's next move as an inbound message. The inboxes are swept first, so that files that have
    /// already been uploaded are logged before the move.
    /// </summary>
    public async Task SendAsync(OpenDefault open)
    {
        await intake.SweepAsync();
        await relay.PostAsync(
            open.MessageId,
            open.Defaulter.Book,
            open.Defaulter.InstanceId,
            await clock.NowAsync(),
            long.MaxValue,
            [open.Wait.Move]
        );
    }

    /// <summary>
    /// Makes sure that each open default has an orchestration, and wakes the orchestrations of the defaults that can
    /// move. Returns whether any default can move.
    /// </summary>
    public async Task<bool> WakeAsync(DurableTaskClient client)
    {
        var open = await ListOpenAsync();
        foreach (var (defaulter, _, messageId, isDue, _) in open)
        {
            if (
                !woken.TryGetValue(defaulter, out var last)
                || (last.MessageId, last.WasDue) != (messageId, isDue)
                || Stopwatch.GetElapsedTime(last.Timestamp) >= OrchestrationExtensions.WakeInterval
            )
            {
                woken[defaulter] = (messageId, isDue, Stopwatch.GetTimestamp());
                await (
                    isDue
                        ? client.StartOrWakeAsync(DefaultOrchestration.Name, defaulter.InstanceId, defaulter)
                        : client.StartIfMissingAsync(DefaultOrchestration.Name, defaulter.InstanceId, defaulter)
                );
            }
        }

        return open.Exists(one => one.IsDue);
    }
}
