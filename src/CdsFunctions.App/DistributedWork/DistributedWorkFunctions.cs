using CdsFunctions.App.Applying;
using CdsFunctions.App.Cycle;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Pages;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask;
using Microsoft.Extensions.Logging;

namespace CdsFunctions.App.DistributedWork;

/// <summary>
/// The orchestrations and activities for work that any host may do: parsing a trades file, and netting. An activity
/// reads only immutable data, stores its result under the result's hash, and returns the location. So an activity may
/// run twice, or be lost, without harm to any book.
/// </summary>
public sealed partial class DistributedWorkFunctions(
    InboundMessageProcessor processor,
    PageStore pages,
    ILogger<DistributedWorkFunctions> logger
)
{
    internal const string Reading = "read-trades";
    internal const string Netting = "net-trades";

    private const string ReadFile = "read-trade-file";
    private const string NetPart = "net-part";

    /// <summary>Parses one trades file in an activity, and returns the location of the result.</summary>
    [Function(Reading)]
    public static async Task<PageLocation[]> RunReadingAsync(
        [OrchestrationTrigger] TaskOrchestrationContext context,
        InboundMessage file
    ) => [await context.CallActivityAsync<PageLocation>(ReadFile, file, OrchestrationExtensions.ThreeAttempts)];

    /// <summary>
    /// Nets the parts of a job in parallel activities, and returns the location of each part's result.
    /// </summary>
    [Function(Netting)]
    public static Task<PageLocation[]> RunNettingAsync(
        [OrchestrationTrigger] TaskOrchestrationContext context,
        PageLocation[] parts
    ) =>
        Task.WhenAll(
            parts.Select(part =>
                context.CallActivityAsync<PageLocation>(NetPart, part, OrchestrationExtensions.ThreeAttempts)
            )
        );

    [Function(ReadFile)]
    public async Task<PageLocation> ReadFileAsync([ActivityTrigger] InboundMessage file)
    {
        var trades = await processor.ParseTradesAsync(file);
        var stored = await pages.SaveAsync(trades);
        LogRead(trades.Rows, file.Id);
        return stored;
    }

    [Function(NetPart)]
    public async Task<PageLocation> NetPartAsync([ActivityTrigger] PageLocation part)
    {
        var job = pages.Load<NettingJob>(part);
        var stored = await pages.SaveAsync(NettingJob.Run(job));
        LogNetted(job.Count);
        return stored;
    }

    [LoggerMessage(LogLevel.Information, "Read {Rows} trades of file {Id}.")]
    private partial void LogRead(int rows, string id);

    [LoggerMessage(LogLevel.Information, "Netted {Trades} trades.")]
    private partial void LogNetted(long trades);
}
