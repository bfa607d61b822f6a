using CdsFunctions.App.Applying;
using CdsFunctions.App.Arrivals;
using CdsFunctions.App.DistributedWork;
using CdsFunctions.App.Monitoring;
using CdsFunctions.App.Publishing;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Operations;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.Logging;

namespace CdsFunctions.App.Cycle;

/// <summary>
/// The body of every step's activity. Storage says whether the step is due and whether it has run; the scheduler only
/// asks.
/// </summary>
public sealed partial class StepRunner(
    Sequencer sequencer,
    Appliers appliers,
    AnswerPublisher publisher,
    DayOrchestrationStarter starter,
    HouseLog log,
    HouseClock clock,
    OperatingState state,
    AlertPublisher alertPublisher,
    DistributedWorkClientFactory workClients,
    Meters meters,
    ILogger<StepRunner> logger
)
{
    private const int MaxReason = 1000;

    private static readonly TimeSpan LookAgain = TimeSpan.FromSeconds(5);

    /// <param name="untilMidnight">Also wait for the repeated runs that follow the day's last step.</param>
    public async Task<ActivityResult> RunAsync(StepId id, DurableTaskClient client, bool untilMidnight = false)
    {
        try
        {
            var applier = appliers[Step.Named(id.Name).Book];
            var (result, tail) = await ApplyThroughAsync(id, applier, untilMidnight, workClients.Create(client));
            await publisher.PublishAsync(applier.Store.Name);
            await starter.WakeAsync(client, tail, running: result.Pause ? null : id);
            return result;
        }
        catch (Exception failure) when (StorageAccount.IsOutage(failure) && failure is not UnusableStoreException)
        {
            // An outage is not the step's fault, and must not stop the book.
            LogOutage(id, failure.Message);
            return new(Done: false, Pause: true, LookAgain);
        }
        catch (Exception failure)
        {
            meters.Failed(failure);
            throw;
        }
    }

    public async Task StopAsync(StepFailure failure, DurableTaskClient client)
    {
        var book =
            failure.Step == DerivativesActivities.MarginUntilMidnight
                ? BookName.Derivatives
                : Step.Named(failure.Step).Book;
        if (await appliers[book].NextStepAsync(await log.TailAsync()) is { Step: { } id } entry)
        {
            var reason = failure.Reason[..Math.Min(failure.Reason.Length, MaxReason)];
            await alertPublisher.RaiseAsync(
                $"stop-{entry.Sequence}",
                await clock.NowAsync(),
                $"The {book.Text()} book is stopped at {id}: {reason}"
            );
            await state.StopAsync(book, new(id, entry.Sequence, reason));
        }

        await starter.WakeAsync(client, await sequencer.AdvanceAsync());
    }

    private async Task<(ActivityResult Turn, LogEntry Tail)> ApplyThroughAsync(
        StepId id,
        Applier applier,
        bool untilMidnight,
        DistributedWorkClient? workClient
    )
    {
        while (true)
        {
            var batches = appliers.Batches;
            var tail = await sequencer.AdvanceAsync();
            if (await applier.ApplyMessagesAsync(tail, workClient) is not { Step: { } logged } entry)
            {
                // The next step may be waiting for a memo to be applied, and for any reply to it.
                await Task.WhenAll(
                    appliers
                        .All.Where(other => other != applier && !other.IsBusy)
                        .Select(other => other.ApplyMessagesAsync(tail, workClient))
                );
                if (appliers.Batches != batches)
                {
                    continue;
                }

                // A repeated run has no activity of its own: the step that is waiting runs it.
                var coming = log.StepsAfter(tail).Where(due => due.Step.Book == applier.Store.Name);
                var isDone = coming.First(due => untilMidnight || !due.Step.IsRepeated).Id.CompareTo(id) > 0;
                return (new(isDone, Pause: true, await TimeUntilAsync(coming.First().Due)), tail);
            }

            if (logged.CompareTo(id) > 0)
            {
                return (new(Done: true, Pause: false), tail);
            }

            if (logged.Date < id.Date || await applier.StopAsync() is not null)
            {
                return (new(Done: false, Pause: true), tail);
            }

            await applier.ApplyStepAsync(entry, workClient);
        }
    }

    /// <summary>
    /// An overdue step is waiting for the other book. That will wake it, but it looks again soon all the same.
    /// </summary>
    private async Task<TimeSpan?> TimeUntilAsync(Moment due) =>
        clock.IsSandbox ? null
        : due + clock.Grace - await clock.NowAsync() is var left && left > TimeSpan.Zero ? left
        : LookAgain;

    [LoggerMessage(LogLevel.Warning, "Storage failed during {Step}, which will be tried again: {Reason}")]
    private partial void LogOutage(StepId step, string reason);
}
