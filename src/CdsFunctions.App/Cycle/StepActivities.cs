using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Cycle;

/// <summary>
/// A named activity for each step of the securities book, so that a day's history reads like its timetable.
/// </summary>
public sealed class StepActivities(StepRunner runner)
{
    [Function(StepNames.OpenTft)]
    public Task<Turn> OpenTftAsync([ActivityTrigger] DateOnly date, [DurableClient] DurableTaskClient client) =>
        runner.RunAsync(new(date, StepNames.OpenTft), client);

    [Function(StepNames.Mark)]
    public Task<Turn> MarkAsync([ActivityTrigger] DateOnly date, [DurableClient] DurableTaskClient client) =>
        runner.RunAsync(new(date, StepNames.Mark), client);

    [Function(StepNames.Novate)]
    public Task<Turn> NovateAsync([ActivityTrigger] DateOnly date, [DurableClient] DurableTaskClient client) =>
        runner.RunAsync(new(date, StepNames.Novate), client);

    [Function(StepNames.Roll)]
    public Task<Turn> RollAsync([ActivityTrigger] DateOnly date, [DurableClient] DurableTaskClient client) =>
        runner.RunAsync(new(date, StepNames.Roll), client);

    [Function(StepNames.ApplyEvents)]
    public Task<Turn> ApplyEventsAsync([ActivityTrigger] DateOnly date, [DurableClient] DurableTaskClient client) =>
        runner.RunAsync(new(date, StepNames.ApplyEvents), client);

    [Function(StepNames.SettleInBatch)]
    public Task<Turn> SettleInBatchAsync([ActivityTrigger] DateOnly date, [DurableClient] DurableTaskClient client) =>
        runner.RunAsync(new(date, StepNames.SettleInBatch), client);

    [Function(StepNames.SizeCollateral)]
    public Task<Turn> SizeCollateralAsync([ActivityTrigger] DateOnly date, [DurableClient] DurableTaskClient client) =>
        runner.RunAsync(new(date, StepNames.SizeCollateral), client);

    [Function(StepNames.StartOfDay)]
    public Task<Turn> StartOfDayAsync([ActivityTrigger] DateOnly date, [DurableClient] DurableTaskClient client) =>
        runner.RunAsync(new(date, StepNames.StartOfDay), client);

    [Function(StepNames.ComputeNetPayments)]
    public Task<Turn> ComputeNetPaymentsAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.ComputeNetPayments), client);

    [Function(StepNames.CheckNetPayments)]
    public Task<Turn> CheckNetPaymentsAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.CheckNetPayments), client);

    [Function(StepNames.ExchangePayments)]
    public Task<Turn> ExchangePaymentsAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.ExchangePayments), client);

    [Function(StepNames.CheckPayments)]
    public Task<Turn> CheckPaymentsAsync([ActivityTrigger] DateOnly date, [DurableClient] DurableTaskClient client) =>
        runner.RunAsync(new(date, StepNames.CheckPayments), client);

    [Function(StepNames.Extract)]
    public Task<Turn> ExtractAsync([ActivityTrigger] DateOnly date, [DurableClient] DurableTaskClient client) =>
        runner.RunAsync(new(date, StepNames.Extract), client);

    [Function(StepNames.Close)]
    public Task<Turn> CloseAsync([ActivityTrigger] DateOnly date, [DurableClient] DurableTaskClient client) =>
        runner.RunAsync(new(date, StepNames.Close), client);

    [Function(Day.StopActivity)]
    public Task StopBookAsync([ActivityTrigger] StepFailure failure, [DurableClient] DurableTaskClient client) =>
        runner.StopAsync(failure, client);
}
