using Azure.Storage.Queues;

namespace CdsFunctions.Storage.Account;

/// <summary>The house's Azure Storage queues.</summary>
public sealed class Queues(QueueServiceClient service)
{
    /// <summary>The name of the queue on which senders put signed messages.</summary>
    public const string Instructions = "instructions";

    /// <summary>
    /// The name of the queue on which Event Grid and the API signal that an inbound message is waiting. Losing a signal
    /// only delays the work.
    /// </summary>
    public const string Arrivals = "arrivals";

    /// <summary>
    /// The suffix of a poison queue's name. The Functions host moves a message to the poison queue when the message
    /// keeps failing.
    /// </summary>
    public const string Poison = "-poison";

    public QueueClient this[string name] => service.GetQueueClient(name);

    public Task CreateIfMissingAsync() =>
        Task.WhenAll(this[Instructions].CreateIfNotExistsAsync(), this[Arrivals].CreateIfNotExistsAsync());
}
