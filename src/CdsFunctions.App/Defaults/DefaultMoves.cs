using System.Collections.Concurrent;
using System.Diagnostics;
using CdsFunctions.App.Applying;
using CdsFunctions.App.Arrivals;
using CdsFunctions.App.Cycle;
using CdsFunctions.Domain.Shared.Default;
using CdsFunctions.Storage.Inbound;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Defaults;

/// <param name="IsDue">It can move on now.</param>
/// <param name="TimeLeft">Until it is to be looked at again. Null in a sandbox.</param>
public sealed record OpenDefault(
    Defaulter Defaulter,
    DefaultWait Wait,
    string MessageId,
    bool IsDue,
    TimeSpan? TimeLeft
);

/// <summary>
/// Reads which defaults can move on, and puts each move in the log, so that the log alone still gives the books.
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

    public async Task<List<OpenDefault>> OpenAsync()
    {
        List<OpenDefault> open = [];
        foreach (var applier in appliers.All)
        {
            var head = await applier.Store.HeadAsync();
            foreach (var wait in head.Root.Book.OpenDefaults())
            {
                // A move on which the house failed has raised an alert, and is tried again each hour. Its number makes
                // it count once.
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
                    && await applier.StopAsync() is null
                    && !((await submissions.FindAsync(id))?.Entry is { } entry && head.Place.Covers(entry));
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

    /// <summary>What is already in an inbox goes first.</summary>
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
    /// Makes sure that each has an orchestration, and wakes those that can move. Returns whether any can.
    /// </summary>
    public async Task<bool> WakeAsync(DurableTaskClient client)
    {
        var open = await OpenAsync();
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
