using System.Diagnostics;
using CdsFunctions.App.Hosting;
using CdsFunctions.Storage.Pages;
using Microsoft.DurableTask.Client;
using Microsoft.Extensions.Logging;

namespace CdsFunctions.App.DistributedWork;

/// <summary>
/// Creates a <see cref="DistributedWorkClient"/> for each function invocation, because Azure supplies a Durable client
/// only as an argument of a function.
/// </summary>
public sealed class DistributedWorkClientFactory(
    PageStore pages,
    HouseOptions options,
    ILogger<DistributedWorkClient> logger
)
{
    /// <summary>Returns a client, or null if this host is alone and has no other host to share work with.</summary>
    public DistributedWorkClient? Create(DurableTaskClient client) =>
        options.IsAlone ? null : new(client, pages, options.Sharing, logger);
}
