using Microsoft.DurableTask;

namespace CdsFunctions.App.Cycle;

/// <summary>
/// Runs the steps of a day's orchestration, by waiting until each step is due and calling the step's activity. The
/// schedule keeps no state that the commits do not hold, so a day can be started again from the top and will pass over
/// the steps that are done.
/// </summary>
internal sealed class DaySchedule(TaskOrchestrationContext context, BookName book, DateOnly date)
{
    public const string StopActivity = "stop-book";
    public const string RepeatedRunsActivity = "apply-repeated-runs";

    private ActivityResult last = new(Done: true, Pause: false);

    private bool IsRepeatedRunNext => last.Next is { } next && Step.Named(next).IsRepeated;

    /// <summary>Returns the id of a day's orchestration, such as <c>securities-2026-11-02</c>.</summary>
    public static string InstanceId(BookName book, DateOnly date) => $"{book.Text()}-{date.Iso()}";

    /// <summary>
    /// Runs a day's timetable. An activity may find that an earlier step is still to run, because a holiday was lifted
    /// or a power cut lost the step's commit. The timetable then starts again from the top. If the same thing happens
    /// again, the timetable itself has left that step out, and the book is stopped.
    /// </summary>
    public static async Task RunAsync(
        TaskOrchestrationContext context,
        BookName book,
        DateOnly date,
        Func<DaySchedule, Task> timetable
    )
    {
        for (StepFailure? earlier = null; ;)
        {
            var day = new DaySchedule(context, book, date);
            try
            {
                await timetable(day);
                day.RequireNoStepLeft();
                context.SetCustomStatus("finished");
                return;
            }
            catch (StepOutOfOrderException)
            {
                if (day.last.OutOfOrder == earlier)
                {
                    await day.StopBookAsync(earlier!);
                }

                earlier = day.last.OutOfOrder;
            }
        }
    }

    /// <summary>
    /// Waits until a step is due, and calls its activity. Any repeated runs before the step go first.
    /// </summary>
    public Task WhenDueAsync(string step) => UntilDoneAsync(step, () => TryActivityAsync(step, step, date));

    /// <summary>Waits until the first step of a sub-orchestration is due, and calls the sub-orchestration.</summary>
    public Task WhenDueAsSubOrchestrationAsync(string name) =>
        UntilDoneAsync(name, () =>
            context.CallSubOrchestratorAsync<ActivityResult>(
                name,
                date,
                new SubOrchestrationOptions(instanceId: $"{name}-{date.Iso()}-{context.NewGuid():N}")
            )
        );

    /// <summary>
    /// Waits for and applies each repeated run until the book's next step is a fixed step or on another day.
    /// </summary>
    public async Task RepeatedRunsAsync()
    {
        while (IsRepeatedRunNext)
        {
            var run = last.Next!;
            await AttemptAsync(run, () => TryActivityAsync(RepeatedRunsActivity, run, new BookDay(book, date)));
        }
    }

    /// <summary>
    /// Calls the activities of a sub-orchestration in order, and returns at the first step that is not done. Only the
    /// parent orchestration receives wake events, so the parent waits, and then calls the sub-orchestration again.
    /// </summary>
    public async Task<ActivityResult> TryInOrderAsync(params string[] steps)
    {
        foreach (var step in steps)
        {
            last = await TryActivityAsync(step, step, date);
            if (!last.Done)
            {
                break;
            }
        }

        return last;
    }

    /// <summary>No later activity would notice that the last step of a day was left out, so the end of the day checks.</summary>
    private void RequireNoStepLeft()
    {
        if (last.Next is { } step)
        {
            last = last with { OutOfOrder = new(step, $"The orchestration ended before {step} had run.") };
            throw new StepOutOfOrderException(last.OutOfOrder.Reason);
        }
    }

    private async Task UntilDoneAsync(string name, Func<Task<ActivityResult>> call)
    {
        do
        {
            await RepeatedRunsAsync();
            await AttemptAsync(name, call);
        } while (!last.Done);
    }

    /// <summary>
    /// Pauses if the last activity said to, with the step that is awaited as the status, and then makes the call.
    /// </summary>
    private async Task AttemptAsync(string name, Func<Task<ActivityResult>> call)
    {
        context.SetCustomStatus(last.Next ?? name);
        if (last.Pause)
        {
            await context.PauseAsync(last.For);
        }

        // A call that failed, or met an outage, does not know the next step, so the step that was known still holds.
        var result = await call();
        last = result with { Next = result.Done ? result.Next : result.Next ?? last.Next };
        if (last.OutOfOrder is { } failure)
        {
            throw new StepOutOfOrderException(failure.Reason);
        }
    }

    /// <summary>
    /// Calls an activity, with retries. A step that keeps failing is never skipped: its book is stopped until the
    /// operator runs the step again.
    /// </summary>
    private async Task<ActivityResult> TryActivityAsync(string activity, string step, object input)
    {
        try
        {
            return await context.CallActivityAsync<ActivityResult>(
                activity,
                input,
                OrchestrationExtensions.ThreeAttempts
            );
        }
        catch (TaskFailedException exception)
        {
            var failure = new StepFailure(step, exception.FailureDetails.ErrorMessage);
            if (exception.FailureDetails.ErrorType == typeof(StepOutOfOrderException).FullName)
            {
                return new(Done: false, Pause: false) { OutOfOrder = failure };
            }

            // The pause keeps the history from growing fast if there was no logged step at which to stop the book.
            await StopBookAsync(failure);
            return new(Done: false, Pause: true, OrchestrationExtensions.WakeInterval);
        }
    }

    private Task StopBookAsync(StepFailure failure) =>
        context.CallActivityAsync(StopActivity, failure, OrchestrationExtensions.ThreeAttempts);
}
