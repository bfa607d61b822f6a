using CdsFunctions.App.Arrivals;
using CdsFunctions.App.Publishing;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Cycle;

/// <summary>
/// Timers tick in UTC and know nothing of Toronto's day. They only make sure that nothing waits to be noticed.
/// </summary>
public sealed class TimerTriggers(
    Intake intake,
    Dispatcher dispatcher,
    DayWaker waker,
    ReportPublisher reports,
    MessagePublisher messages
)
{
    [Function("tick")]
    public async Task TickAsync(
        [TimerTrigger("*/10 * * * * *")] TimerInfo timer,
        [DurableClient] DurableTaskClient client
    )
    {
        await intake.SweepAsync();
        await dispatcher.PumpAsync(client);
        await waker.StartMissingDaysAsync(client);
    }

    [Function("publish-reports")]
    public Task PublishReportsAsync([TimerTrigger("*/5 * * * * *")] TimerInfo timer) => reports.PublishAsync();

    [Function("publish-messages")]
    public Task PublishMessagesAsync([TimerTrigger("* * * * * *")] TimerInfo timer) => messages.ToOutboxesAsync();

    [Function("forward-messages")]
    public Task ForwardMessagesAsync([TimerTrigger("* * * * * *")] TimerInfo timer) => messages.ToBrokerAsync();

    /// <summary>The commits are the record, so a finished day's history is of no further use.</summary>
    [Function("purge-histories")]
    public static Task PurgeHistoriesAsync(
        [TimerTrigger("0 17 * * * *")] TimerInfo timer,
        [DurableClient] DurableTaskClient client
    ) =>
        client.PurgeAllInstancesAsync(
            new PurgeInstancesFilter(
                DateTimeOffset.UnixEpoch,
                DateTimeOffset.UtcNow,
                [OrchestrationRuntimeStatus.Completed]
            )
        );
}
