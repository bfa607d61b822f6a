using Azure.Storage.Queues;

namespace CdsFunctions.Storage.Account;

public sealed class Queues(QueueServiceClient service)
{
    /// <summary>Senders' signed messages.</summary>
    public const string Instructions = "instructions";

    /// <summary>Word that something is waiting: from Event Grid, or from the API. Losing one only delays the work.</summary>
    public const string Arrivals = "arrivals";

    public QueueClient this[string name] => service.GetQueueClient(name);

    public Task CreateIfMissingAsync() =>
        Task.WhenAll(this[Instructions].CreateIfNotExistsAsync(), this[Arrivals].CreateIfNotExistsAsync());
}
