using CdsFunctions.App.Cycle;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Log;
using Microsoft.Extensions.Hosting;

namespace CdsFunctions.App.Hosting;

/// <summary>
/// Creates the tables, containers, queues, clock and first log entry that a new house lacks, before any function runs.
/// The steps that were due before the house opened never run.
/// </summary>
internal sealed class HouseInitializer(StorageAccount account, Queues queues, HouseClock clock, HouseLog log)
    : IHostedService
{
    public async Task StartAsync(CancellationToken cancellationToken)
    {
        await Task.WhenAll(account.CreateIfMissingAsync(), queues.CreateIfMissingAsync());
        await clock.OpenAsync();
        await log.OpenAsync(await clock.NowAsync());
    }

    public Task StopAsync(CancellationToken cancellationToken) => Task.CompletedTask;
}
