using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Cycle;

/// <summary>The Durable activities that the day orchestrations of both books use.</summary>
public sealed class CommonActivities(StepRunner runner)
{
    /// <summary>
    /// Applies the repeated runs that are due, such as <c>margin-at-01:00</c>, up to the next fixed step.
    /// </summary>
    [Function(DaySchedule.RepeatedRunsActivity)]
    public Task<ActivityResult> ApplyRepeatedRunsAsync(
        [ActivityTrigger] BookDay day,
        [DurableClient] DurableTaskClient client
    ) => runner.RunRepeatedAsync(day, client);

    /// <summary>Stops a book whose step keeps failing, and alerts the operator.</summary>
    [Function(DaySchedule.StopActivity)]
    public Task StopBookAsync([ActivityTrigger] StepFailure failure, [DurableClient] DurableTaskClient client) =>
        runner.StopAsync(failure, client);
}
