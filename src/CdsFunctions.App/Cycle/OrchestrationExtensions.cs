using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Cycle;

/// <summary>How an orchestration with a fixed id is started, pauses and is woken.</summary>
internal static class OrchestrationExtensions
{
    public const string WakeEvent = "wake";

    /// <summary>An event can be lost, so it is repeated, but seldom enough to keep histories small.</summary>
    public static readonly TimeSpan WakeInterval = TimeSpan.FromSeconds(10);

    public static readonly TaskOptions ThreeAttempts = TaskOptions.FromRetryPolicy(new(3, TimeSpan.FromSeconds(1)));

    public static async Task<bool> StartIfMissingAsync(
        this DurableTaskClient client,
        string name,
        string id,
        object input
    )
    {
        if (await IsRunningAsync())
        {
            return false;
        }

        try
        {
            await client.ScheduleNewOrchestrationInstanceAsync(name, input, new StartOrchestrationOptions(id));
            return true;
        }
        catch (Exception)
        {
            // Each host reports a lost race with an exception of its own, so ask whether that is what happened.
            if (!await IsRunningAsync())
            {
                throw;
            }

            return false;
        }

        async Task<bool> IsRunningAsync() => await client.GetInstanceAsync(id) is { IsCompleted: false };
    }

    public static async Task StartOrWakeAsync(this DurableTaskClient client, string name, string id, object input)
    {
        if (!await client.StartIfMissingAsync(name, id, input))
        {
            await client.RaiseEventAsync(id, WakeEvent, "");
        }
    }

    /// <summary>
    /// Either way of waking proves nothing, since timers fire early and events repeat. The activity reads the clock
    /// again.
    /// </summary>
    public static async Task PauseAsync(this TaskOrchestrationContext context, TimeSpan? duration)
    {
        try
        {
            await (
                duration is { } timeout
                    ? context.WaitForExternalEvent<string>(WakeEvent, timeout)
                    : context.WaitForExternalEvent<string>(WakeEvent)
            );
        }
        catch (OperationCanceledException)
        {
            // The durable timer fired.
        }
    }
}
