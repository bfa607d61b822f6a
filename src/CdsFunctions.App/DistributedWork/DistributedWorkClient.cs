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
/// Hands <see cref="DistributedWorkFunctions"/> to the task hub, and waits for it. An orchestration is named after its input, so hosts
/// that want the same thing wait for the same one. If it fails or is slow, the caller does the work itself.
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

    /// <summary>So that a file is being read while those before it are applied.</summary>
    public Task StartReadingAsync(InboundMessage inbound) =>
        Shares(inbound) ? ProgressAsync(DistributedWorkFunctions.Reading, inbound.Id, inbound) : Task.CompletedTask;

    /// <summary>Null if the caller is to read it.</summary>
    public async Task<ParsedTrades?> ReadAsync(InboundMessage inbound) =>
        Shares(inbound) && await RunAsync(DistributedWorkFunctions.Reading, inbound.Id, inbound) is [var stored]
            ? pages.Load<ParsedTrades>(stored)
            : null;

    /// <summary>Rules are plain functions, so the step waits here, as it does for a page.</summary>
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

    /// <summary>Starts it if it has not been, or has been purged. Null until it is heard from.</summary>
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
            // Each host fails in its own way, and none of them may count against the file or the step.
            LogUnreachable(failure, work, key);
            return null;
        }
    }

    [LoggerMessage(LogLevel.Warning, "{Work} {Key} failed or took too long, so this host is doing it alone.")]
    private partial void LogUnshared(string work, string key);

    [LoggerMessage(LogLevel.Debug, "The task hub did not answer about {Work} {Key}.")]
    private partial void LogUnreachable(Exception failure, string work, string key);
}
