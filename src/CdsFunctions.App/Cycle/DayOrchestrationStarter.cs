using System.Collections.Concurrent;
using System.Diagnostics;
using CdsFunctions.App.Applying;
using CdsFunctions.Storage.Log;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Cycle;

/// <summary>Starts or wakes the day's orchestration for each step that is logged, so that the step gets run.</summary>
public sealed class DayOrchestrationStarter(Appliers appliers, HouseLog log)
{
    /// <summary>
    /// How long a woken day has to take its step before the starter checks that the day is still running.
    /// </summary>
    private static readonly TimeSpan Patience = TimeSpan.FromSeconds(1);

    private readonly ConcurrentDictionary<BookName, (long Entry, long Timestamp)> woken = new();
    private volatile TaskCompletionSource idle = new(TaskCreationOptions.RunContinuationsAsynchronously);

    /// <summary>
    /// A task that completes when this process next finds no step to run. The task only saves a waiting caller from
    /// polling often.
    /// </summary>
    public Task NextIdle => idle.Task;

    /// <summary>
    /// Starts or wakes the orchestration of each book that has a logged step to run. Returns whether there is any such
    /// step. The steps of a stopped book are left out.
    /// </summary>
    /// <param name="running">The day whose activity is calling. That day goes on without a wake event.</param>
    public async Task<bool> WakeAsync(DurableTaskClient client, LogEntry tail, BookDay? running = null)
    {
        var any = false;
        foreach (var applier in appliers.All)
        {
            if (
                await applier.NextStepAsync(tail) is not { Step: { } step } entry
                || await applier.FindStopAsync() is not null
            )
            {
                continue;
            }

            any = true;
            var book = applier.Store.Name;
            var sinceWoken =
                woken.TryGetValue(book, out var last) && last.Entry == entry.Sequence
                    ? Stopwatch.GetElapsedTime(last.Timestamp)
                    : TimeSpan.MaxValue;
            var isBeingApplied = sinceWoken < TimeSpan.MaxValue && applier.IsBusy;
            if (isBeingApplied || sinceWoken < Patience)
            {
                continue;
            }

            if (sinceWoken < OrchestrationExtensions.WakeInterval)
            {
                // An orchestration that an earlier release started can fail when it wakes, because its history no
                // longer fits the code. The orchestration is then started again from the top, and passes over the steps
                // that are done.
                await StartIfMissingAsync(client, book, step.Date);
                continue;
            }

            woken[book] = (entry.Sequence, Stopwatch.GetTimestamp());
            if (running != new BookDay(book, step.Date))
            {
                await WakeDayAsync(client, book, step.Date);
            }
        }

        if (!any)
        {
            Interlocked.Exchange(ref idle, new(TaskCreationOptions.RunContinuationsAsynchronously)).SetResult();
        }

        return any;
    }

    /// <summary>Starts the orchestration of a book's day, or sends it a wake event if it is already running.</summary>
    public static Task WakeDayAsync(DurableTaskClient client, BookName book, DateOnly date) =>
        client.StartOrWakeAsync(Orchestrations.DayOf(book), DaySchedule.InstanceId(book, date), date);

    /// <summary>
    /// Starts the orchestration for the day of each book's next step, if it is not running. The orchestration then
    /// waits for the step on a durable timer.
    /// </summary>
    public async Task StartMissingDaysAsync(DurableTaskClient client)
    {
        var tail = await log.TailAsync();
        foreach (var applier in appliers.All)
        {
            await StartIfMissingAsync(client, applier.Store.Name, (await applier.NextScheduledStepAsync(tail)).Id.Date);
        }
    }

    private static Task<bool> StartIfMissingAsync(DurableTaskClient client, BookName book, DateOnly date) =>
        client.StartIfMissingAsync(Orchestrations.DayOf(book), DaySchedule.InstanceId(book, date), date);
}
