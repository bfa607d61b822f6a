using Microsoft.DurableTask;

namespace CdsFunctions.App.Cycle;

/// <summary>What a step's activity tells its orchestration.</summary>
/// <param name="Done">The step has been applied, or is not in the timetable.</param>
/// <param name="Pause">There is nothing to do until the time is up or the day is woken.</param>
/// <param name="For">How long, on the real clock. In a sandbox, and at a stop, only an event ends the pause.</param>
public sealed record Turn(bool Done, bool Pause, TimeSpan? For = null);

public sealed record StepFailure(string Step, string Reason);

/// <summary>
/// How an orchestration takes a step. It keeps nothing that the commits do not hold,
/// so a day can be started again from the top at any time and will pass over what is done.
/// </summary>
internal sealed class Day(TaskOrchestrationContext context, DateOnly date)
{
    public const string StopActivity = "stop-book";

    private Turn last = new(Done: true, Pause: false);

    public static string InstanceId(BookName book, DateOnly date) => $"{book.Text()}-{date.Iso()}";

    /// <summary>Waits until the step is due, and runs it.</summary>
    public Task WhenDueAsync(string step) => UntilDoneAsync(() => TryAsync(step));

    /// <summary>Waits until the first step of a run is due, and runs it as a sub-orchestration.</summary>
    public Task WhenDueAsSubOrchestrationAsync(string run) =>
        UntilDoneAsync(() =>
            context.CallSubOrchestratorAsync<Turn>(
                run,
                date,
                new SubOrchestrationOptions(instanceId: $"{run}-{date.Iso()}-{context.NewGuid():N}")
            )
        );

    /// <summary>
    /// Runs steps in order, and gives up at the first that must wait: events go to the day, so only the day waits.
    /// </summary>
    public async Task<Turn> TryInOrderAsync(params string[] steps)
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

    private async Task UntilDoneAsync(Func<Task<Turn>> attempt)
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
    private async Task<Turn> TryAsync(string step)
    {
        try
        {
            return await context.CallActivityAsync<Turn>(step, date, Instances.ThreeAttempts);
        }
        catch (TaskFailedException failure)
        {
            await context.CallActivityAsync(
                StopActivity,
                new StepFailure(step, failure.FailureDetails.ErrorMessage),
                Instances.ThreeAttempts
            );
            return new(Done: false, Pause: false);
        }
    }
}
