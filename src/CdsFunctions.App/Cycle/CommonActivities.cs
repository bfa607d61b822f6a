using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Cycle;

/// <summary>The activities that both books' days use.</summary>
public sealed class CommonActivities(StepRunner runner)
{
    /// <summary>Applies the repeated runs that are due, such as <c>margin-at-01:00</c>, up to the next fixed step.</summary>
    [Function(DaySchedule.RepeatedRunsActivity)]
    public Task<ActivityResult> ApplyRepeatedRunsAsync(
        [ActivityTrigger] BookDay day,
        [DurableClient] DurableTaskClient client
    ) => runner.RunRepeatedAsync(day, client);

    [Function(DaySchedule.StopActivity)]
    public Task StopBookAsync([ActivityTrigger] StepFailure failure, [DurableClient] DurableTaskClient client) =>
        runner.StopAsync(failure, client);
}
