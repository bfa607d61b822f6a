using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Cycle;

/// <summary>Declares a named Durable activity for each fixed step of the derivatives book.</summary>
public sealed class DerivativesActivities(StepRunner runner)
{
    [Function(StepNames.CheckConcentration)]
    public Task<ActivityResult> CheckConcentrationAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.CheckConcentration), client);

    [Function(StepNames.CollectSettlement)]
    public Task<ActivityResult> CollectSettlementAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.CollectSettlement), client);

    [Function(StepNames.PayMembers)]
    public Task<ActivityResult> PayMembersAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.PayMembers), client);

    [Function(StepNames.CollectLimited)]
    public Task<ActivityResult> CollectLimitedAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.CollectLimited), client);

    [Function(StepNames.MarginMorning)]
    public Task<ActivityResult> MarginMorningAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.MarginMorning), client);

    [Function(StepNames.EnforceConcentration)]
    public Task<ActivityResult> EnforceConcentrationAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.EnforceConcentration), client);

    [Function(StepNames.MarginAfternoon)]
    public Task<ActivityResult> MarginAfternoonAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.MarginAfternoon), client);

    [Function(StepNames.CollectCalls)]
    public Task<ActivityResult> CollectCallsAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.CollectCalls), client);

    [Function(StepNames.NetAfternoon)]
    public Task<ActivityResult> NetAfternoonAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.NetAfternoon), client);

    [Function(StepNames.ProjectMargin)]
    public Task<ActivityResult> ProjectMarginAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.ProjectMargin), client);

    [Function(StepNames.InstructNextDay)]
    public Task<ActivityResult> InstructNextDayAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.InstructNextDay), client);

    [Function(StepNames.Assign)]
    public Task<ActivityResult> AssignAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.Assign), client);

    [Function(StepNames.OpenGcmWindow)]
    public Task<ActivityResult> OpenGcmWindowAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.OpenGcmWindow), client);

    [Function(StepNames.WarnGcm)]
    public Task<ActivityResult> WarnGcmAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.WarnGcm), client);

    [Function(StepNames.CloseGcmWindow)]
    public Task<ActivityResult> CloseGcmWindowAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.CloseGcmWindow), client);

    [Function(StepNames.CalculateGcm)]
    public Task<ActivityResult> CalculateGcmAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.CalculateGcm), client);

    [Function(StepNames.Expire)]
    public Task<ActivityResult> ExpireAsync(
        [ActivityTrigger] DateOnly date,
        [DurableClient] DurableTaskClient client
    ) => runner.RunAsync(new(date, StepNames.Expire), client);
}
