using System.Diagnostics;
using CdsFunctions.App.Cycle;
using CdsFunctions.App.Hosting;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Formats.Files;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Pages;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.Logging;

namespace CdsFunctions.App.DistributedWork;

/// <summary>
/// Starts the orchestrations of <see cref="DistributedWorkFunctions"/> on the task hub, and waits for their results. An
/// orchestration's instance id comes from its input, so hosts that need the same result wait for the same instance. If
/// the orchestration fails or is too slow, the calling host does the work itself. See docs/internals/hosts.md.
/// </summary>
public sealed partial class DistributedWorkClient(
    DurableTaskClient client,
    PageStore pages,
    SharingOptions sharing,
    ILogger logger
)
{
    private const int MostParts = 64;

    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(100);

    /// <summary>
    /// Starts the parsing of a large trades file without waiting for the result, so that the file is parsed while
    /// earlier files are applied. Any other message is ignored.
    /// </summary>
    public Task StartReadingAsync(InboundMessage inbound) =>
        Shares(inbound) ? ProgressAsync(DistributedWorkFunctions.Reading, inbound.Id, inbound) : Task.CompletedTask;

    /// <summary>
    /// Returns a trades file as any of the hosts parsed it. Returns null if the caller must parse the message itself.
    /// </summary>
    public async Task<ParsedTrades?> ReadAsync(InboundMessage inbound) =>
        Shares(inbound) && await RunAsync(DistributedWorkFunctions.Reading, inbound.Id, inbound) is [var stored]
            ? pages.Load<ParsedTrades>(stored)
            : null;

    /// <summary>
    /// Nets trades, and shares the work between hosts if the job is large enough. The call blocks the thread, because
    /// the rules are synchronous. Loading a page blocks in the same way.
    /// </summary>
    public NettingResult Net(NettingJob job) =>
        job.Count / sharing.TradesInPart is var parts and > 1
        && NetAsync(job.Split((int)Math.Min(parts, MostParts))).GetAwaiter().GetResult() is { } results
            ? NettingResult.Sum(results.Select(pages.Load<NettingResult>))
            : NettingJob.Run(job);

    private bool Shares(InboundMessage inbound) =>
        inbound is { Channel: Channel.Blob or Channel.Http, Refusal: null }
        && inbound.Kind == FileKinds.Trades.Name
        && inbound.Bytes >= sharing.FileBytes;

    private async Task<PageLocation[]?> NetAsync(List<NettingJob> parts)
    {
        List<PageLocation> stored = [];
        foreach (var part in parts)
        {
            stored.Add(await pages.SaveAsync(part));
        }

        return await RunAsync(
            DistributedWorkFunctions.Netting,
            InboundMessage.IdOf(Channel.Book, [.. stored.Select(part => part.Pack)]),
            stored
        );
    }

    private async Task<PageLocation[]?> RunAsync(string work, string key, object input)
    {
        for (var waited = Stopwatch.StartNew(); waited.Elapsed < sharing.Patience; await Task.Delay(Poll))
        {
            var progress = await ProgressAsync(work, key, input);
            if (progress?.RuntimeStatus == OrchestrationRuntimeStatus.Completed)
            {
                return progress.ReadOutputAs<PageLocation[]>();
            }

            if (progress is { IsCompleted: true })
            {
                break;
            }
        }

        LogUnshared(work, key);
        return null;
    }

    /// <summary>
    /// Returns the status of an orchestration, and starts the orchestration if it has never run or has been purged.
    /// Returns null if there is no status yet, or if the task hub did not answer.
    /// </summary>
    private async Task<OrchestrationMetadata?> ProgressAsync(string work, string key, object input)
    {
        try
        {
            var progress = await client.GetInstanceAsync($"{work}-{key}", getInputsAndOutputs: true);
            if (progress is null)
            {
                await client.StartIfMissingAsync(work, $"{work}-{key}", input);
            }

            return progress;
        }
        catch (Exception failure)
        {
            // Each kind of host throws different exceptions here, and none of them may fail the file or the step.
            LogUnreachable(failure, work, key);
            return null;
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Work} {Key} failed or took too long, so this host is doing it alone.")]
    private partial void LogUnshared(string work, string key);

    [LoggerMessage(LogLevel.Debug, "The task hub did not answer about {Work} {Key}.")]
    private partial void LogUnreachable(Exception failure, string work, string key);
}
