using CdsFunctions.App.Arrivals;
using CdsFunctions.App.Publishing;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Cycle;

/// <summary>
/// The timer-triggered functions. The timers run in UTC and do not follow Toronto's business day. They only make sure
/// that no waiting work goes unnoticed.
/// </summary>
public sealed class TimerTriggers(
    Intake intake,
    Dispatcher dispatcher,
    DayOrchestrationStarter starter,
    ReportPublisher reports,
    IsoPublisher standardMessages,
    MessagePublisher messages,
    HouseClock clock,
    TimeProvider time
)
{
    /// <summary>Sweeps the inboxes, advances the house, and starts any day's orchestration that is missing.</summary>
    [Function("tick")]
    public async Task TickAsync(
        [TimerTrigger("*/10 * * * * *")] TimerInfo timer,
        [DurableClient] DurableTaskClient client
    )
    {
        await intake.SweepAsync();
        await dispatcher.PumpAsync(client);
        await starter.StartMissingDaysAsync(client);
    }

    [Function("publish-reports")]
    public Task PublishReportsAsync([TimerTrigger("*/5 * * * * *")] TimerInfo timer) => reports.PublishAsync();

    [Function("publish-iso20022")]
    public Task PublishIsoAsync([TimerTrigger("*/5 * * * * *")] TimerInfo timer) => standardMessages.PublishAsync();

    [Function("publish-messages")]
    public Task PublishMessagesAsync([TimerTrigger("* * * * * *")] TimerInfo timer) => messages.ToOutboxesAsync();

    [Function("forward-messages")]
    public Task ForwardMessagesAsync([TimerTrigger("* * * * * *")] TimerInfo timer) => messages.ToBrokerAsync();

    /// <summary>
    /// Deletes the histories of finished orchestrations. On the real clock the histories are kept for a week, so that
    /// an operator can read how each day ran. A sandbox can pass a year in minutes and Azurite slows with every row, so
    /// a sandbox keeps none. The commits are the record in either case.
    /// </summary>
    [Function("purge-histories")]
    public Task PurgeHistoriesAsync(
        [TimerTrigger("0 0 * * * *")] TimerInfo timer,
        [DurableClient] DurableTaskClient client
    ) =>
        client.PurgeAllInstancesAsync(
            new PurgeInstancesFilter(
                DateTimeOffset.UnixEpoch,
                time.GetUtcNow().AddDays(clock.IsSandbox ? 0 : -7),
                [OrchestrationRuntimeStatus.Completed]
            )
        );
}
