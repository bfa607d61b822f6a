using System.Diagnostics;
using CdsFunctions.App.Hosting;
using CdsFunctions.Storage.Pages;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.Logging;

namespace CdsFunctions.App.DistributedWork;

/// <summary>Azure gives a Durable client only to a function, so a crew is made for each call.</summary>
public sealed class DistributedWorkClientFactory(
    PageStore pages,
    HouseOptions options,
    ILogger<DistributedWorkClient> logger
)
{
    /// <summary>Null for a host that has no one to share with.</summary>
    public DistributedWorkClient? Create(DurableTaskClient client) =>
        options.IsAlone ? null : new(client, pages, options.Sharing, logger);
}
