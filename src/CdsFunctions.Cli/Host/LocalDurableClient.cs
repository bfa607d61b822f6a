using DurableTask.AzureStorage;
using DurableTask.Core;
using DurableTask.Core.History;
using Microsoft.DurableTask;
using Microsoft.DurableTask.Client;
using Microsoft.DurableTask.Converters;
using PurgeResult = Microsoft.DurableTask.Client.PurgeResult;

namespace CdsFunctions.Cli.Host;

/// <summary>
/// The client that the local host passes to a <c>[DurableClient]</c> parameter. The client implements only the calls
/// that the app makes, and throws for the others.
/// </summary>
internal sealed class LocalDurableClient(AzureStorageOrchestrationService service) : DurableTaskClient("local")
{
    private static readonly OrchestrationStatus[] Unfinished =
    [
        OrchestrationStatus.Pending,
        OrchestrationStatus.Running,
    ];

    public override async Task<string> ScheduleNewOrchestrationInstanceAsync(
        TaskName orchestratorName,
        object? input = null,
        StartOrchestrationOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        var instance = new OrchestrationInstance { InstanceId = options?.InstanceId ?? NewId(), ExecutionId = NewId() };
        var started = new ExecutionStartedEvent(-1, JsonDataConverter.Default.Serialize(input))
        {
            Name = orchestratorName.Name,
            Version = "",
            OrchestrationInstance = instance,
        };
        await service.CreateTaskOrchestrationAsync(
            new TaskMessage { OrchestrationInstance = instance, Event = started },
            Unfinished
        );
        return instance.InstanceId;
    }

    public override Task RaiseEventAsync(
        string instanceId,
        string eventName,
        object? eventPayload = null,
        CancellationToken cancellation = default
    ) =>
        service.SendTaskOrchestrationMessageAsync(
            new TaskMessage
            {
                OrchestrationInstance = new() { InstanceId = instanceId },
                Event = new EventRaisedEvent(-1, JsonDataConverter.Default.Serialize(eventPayload))
                {
                    Name = eventName,
                },
            }
        );

    public override async Task<OrchestrationMetadata?> GetInstancesAsync(
        string instanceId,
        bool getInputsAndOutputs = false,
        CancellationToken cancellation = default
    ) =>
        await service.GetOrchestrationStateAsync(instanceId, allExecutions: false, fetchInput: false) is [{ } state, ..]
            ? new(state.Name ?? "", instanceId)
            {
                RuntimeStatus = Enum.Parse<OrchestrationRuntimeStatus>(state.OrchestrationStatus.ToString()),
                SerializedOutput = state.Output,
                SerializedCustomStatus = state.Status,
                DataConverter = JsonDataConverter.Default,
            }
            : null;

    public override async Task<PurgeResult> PurgeAllInstancesAsync(
        PurgeInstancesFilter filter,
        PurgeInstanceOptions? options = null,
        CancellationToken cancellation = default
    )
    {
        var statuses = filter.Statuses?.Select(status => Enum.Parse<OrchestrationStatus>(status.ToString()));
        var purged = await service.PurgeInstanceHistoryAsync(
            filter.CreatedFrom!.Value.UtcDateTime,
            filter.CreatedTo?.UtcDateTime,
            statuses
        );
        return new(purged.InstancesDeleted);
    }

    public override Task<OrchestrationMetadata> WaitForInstanceStartAsync(
        string instanceId,
        bool getInputsAndOutputs = false,
        CancellationToken cancellation = default
    ) => throw Unused();

    public override Task<OrchestrationMetadata> WaitForInstanceCompletionAsync(
        string instanceId,
        bool getInputsAndOutputs = false,
        CancellationToken cancellation = default
    ) => throw Unused();

    public override Task SuspendInstanceAsync(
        string instanceId,
        string? reason = null,
        CancellationToken cancellation = default
    ) => throw Unused();

    public override Task ResumeInstanceAsync(
        string instanceId,
        string? reason = null,
        CancellationToken cancellation = default
    ) => throw Unused();

    public override AsyncPageable<OrchestrationMetadata> GetAllInstancesAsync(OrchestrationQuery? filter = null) =>
        throw Unused();

    public override ValueTask DisposeAsync() => ValueTask.CompletedTask;

    private static string NewId() => Guid.NewGuid().ToString("N");

    private static NotSupportedException Unused() =>
        new("The local Durable client has only the calls that the app makes.");
}
