using Microsoft.DurableTask;

namespace CdsFunctions.App.Cycle;

public sealed record StepFailure(string Step, string Reason);

/// <summary>
/// How an orchestration takes a step. It keeps nothing that the commits do not hold,
/// so a day can be started again from the top at any time and will pass over what is done.
/// </summary>
internal sealed class DaySchedule(TaskOrchestrationContext context, DateOnly date)
{
    public const string StopActivity = "stop-book";

    private ActivityResult last = new(Done: true, Pause: false);

    public static string InstanceId(BookName book, DateOnly date) => $"{book.Text()}-{date.Iso()}";

    /// <summary>Waits until the step is due, and runs it.</summary>
    public Task WhenDueAsync(string step) => UntilDoneAsync(() => TryAsync(step));

    /// <summary>Waits until the first step of a run is due, and runs it as a sub-orchestration.</summary>
    public Task WhenDueAsSubOrchestrationAsync(string run) =>
        UntilDoneAsync(() =>
            context.CallSubOrchestratorAsync<ActivityResult>(
                run,
                date,
                new SubOrchestrationOptions(instanceId: $"{run}-{date.Iso()}-{context.NewGuid():N}")
            )
        );

    /// <summary>
    /// Runs steps in order, and gives up at the first that must wait: events go to the day, so only the day waits.
    /// </summary>
    public async Task<ActivityResult> TryInOrderAsync(params string[] steps)
    {
        foreach (var step in steps)
        {
            last = await TryAsync(step);
            if (!last.Done)
            {
                break;
            }
        }

        return last;
    }

    private async Task UntilDoneAsync(Func<Task<ActivityResult>> attempt)
    {
        do
        {
            if (last.Pause)
            {
                await context.PauseAsync(last.For);
            }

            last = await attempt();
        } while (!last.Done);
    }

    /// <summary>
    /// A step that keeps failing is never skipped: it stops its book until the operator runs it again.
    /// </summary>
    private async Task<ActivityResult> TryAsync(string step)
    {
        try
        {
            return await context.CallActivityAsync<ActivityResult>(step, date, OrchestrationExtensions.ThreeAttempts);
        }
        catch (TaskFailedException failure)
        {
            await context.CallActivityAsync(
                StopActivity,
                new StepFailure(step, failure.FailureDetails.ErrorMessage),
                OrchestrationExtensions.ThreeAttempts
            );
            return new(Done: false, Pause: false);
        }
    }
}
