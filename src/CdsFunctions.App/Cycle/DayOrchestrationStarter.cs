using System.Collections.Concurrent;
using System.Diagnostics;
using CdsFunctions.App.Applying;
using CdsFunctions.Storage.Log;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Cycle;

/// <summary>Makes sure that a step that is logged has an orchestration awake to run it.</summary>
public sealed class DayOrchestrationStarter(Appliers appliers, HouseLog log)
{
    private readonly ConcurrentDictionary<BookName, (long Entry, long Timestamp)> woken = new();
    private volatile TaskCompletionSource idle = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>
    /// Completes when this process next finds no step to run. It only saves a waiter from polling hard.
    /// </summary>
    public Task NextIdle => idle.Task;

    /// <summary>Returns whether any logged step is still to run, leaving out those of a stopped book.</summary>
    /// <param name="running">The step whose activity is calling, and whose day will go on by itself.</param>
    public async Task<bool> WakeAsync(DurableTaskClient client, LogEntry tail, StepId? running = null)
    {
        var any = false;
        foreach (var applier in appliers.All)
        {
            if (
                await applier.NextStepAsync(tail) is not { Step: { } step } entry
                || await applier.StopAsync() is not null
            )
            {
                continue;
            }

            any = true;
            var book = applier.Store.Name;
            var isAwake = running is { } own && own.Date == step.Date && Step.Named(own.Name).Book == book;
            var wasWoken =
                woken.TryGetValue(book, out var last)
                && last.Entry == entry.Sequence
                && (applier.IsBusy || Stopwatch.GetElapsedTime(last.Timestamp) < OrchestrationExtensions.WakeInterval);
            if (!wasWoken)
            {
                woken[book] = (entry.Sequence, Stopwatch.GetTimestamp());
                if (!isAwake)
                {
                    await WakeDayAsync(client, book, step.Date);
                }
            }
        }

        if (!any)
        {
            Interlocked.Exchange(ref idle, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        }

        return any;
    }

    public static Task WakeDayAsync(DurableTaskClient client, BookName book, DateOnly date) =>
        client.StartOrWakeAsync(Orchestrations.DayOf(book), DaySchedule.InstanceId(book, date), date);

    /// <summary>Starts the day of each book's next step, which then waits for it on a durable timer.</summary>
    public async Task StartMissingDaysAsync(DurableTaskClient client)
    {
        var tail = await log.TailAsync();
        foreach (var applier in appliers.All)
        {
            var book = applier.Store.Name;
            var next = (await applier.ComingStepAsync(tail)).Id;
            await client.StartIfMissingAsync(
                Orchestrations.DayOf(book),
                DaySchedule.InstanceId(book, next.Date),
                next.Date
            );
        }
    }
}
