using System.Text.Json;
using CdsFunctions.Cli.Host;
using Microsoft.Azure.Functions.Worker;

namespace CdsFunctions.Tests.Infra;

public sealed class MetadataTests
{
    /// <summary>
    /// The folder of the app under test: the published app that <c>CDS_PUBLISHED_APP</c> names, or else the app that
    /// was just built.
    /// </summary>
    private static readonly string App =
        Environment.GetEnvironmentVariable("CDS_PUBLISHED_APP") ?? AppContext.BaseDirectory;

    [Fact]
    public void Azure_is_told_of_every_trigger_that_the_local_host_runs_and_of_no_other()
    {
        IEnumerable<string> local =
        [
            .. Function<HttpTriggerAttribute>.All.Select(one => $"{one.Name} httpTrigger {one.Trigger.Route}"),
            .. Function<QueueTriggerAttribute>.All.Select(one => $"{one.Name} queueTrigger {one.Trigger.QueueName}"),
            .. Function<TimerTriggerAttribute>.All.Select(one => $"{one.Name} timerTrigger {one.Trigger.Schedule}"),
            .. Function<OrchestrationTriggerAttribute>.All.Select(one => $"{one.Name} orchestrationTrigger "),
            .. Function<ActivityTriggerAttribute>.All.Select(one => $"{one.Name} activityTrigger "),
        ];

        var published =
            from function in Read("functions.metadata").EnumerateArray()
            from binding in function.GetProperty("bindings").EnumerateArray()
            where binding.Text("type").EndsWith("Trigger", StringComparison.Ordinal)
            let detail = binding.EnumerateObject().Where(member => member.Name is "route" or "queueName" or "schedule")
            select $"{function.Text("name")} {binding.Text("type")} {string.Concat(detail.Select(member => member.Value))}";

        Assert.Equal(local.Order(), published.Order());
    }

    [Fact]
    public void The_host_has_the_extensions_for_queues_and_orchestrations() =>
        Assert.Superset(
            new HashSet<string> { "AzureStorageQueues", "DurableTask" },
            Read("extensions.json").GetProperty("extensions").Rows("name").ToHashSet()
        );

    private static JsonElement Read(string name) => JsonElement.Parse(File.ReadAllText(Path.Combine(App, name)));
}
