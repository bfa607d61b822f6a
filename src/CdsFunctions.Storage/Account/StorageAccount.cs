using Azure;
using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Azure.Storage.Queues;

namespace CdsFunctions.Storage.Account;

public static class QueueNames
{
    /// <summary>Senders' signed messages.</summary>
    public const string Instructions = "instructions";

    /// <summary>
    /// Word that something is waiting: from Event Grid, or from the API. Losing one only delays the work.
    /// </summary>
    public const string Arrivals = "arrivals";
}

internal enum TableName
{
    Log,
    Commits,
    Submissions,
    Arrivals,
    Keys,
    Operations,
    Alerts,
}

/// <summary>The one storage account that holds a house, and the names of everything in it.</summary>
public sealed class StorageAccount(BlobServiceClient blobs, TableServiceClient tables, QueueServiceClient queues)
{
    /// <summary>The version of what is stored. Every log entry and commit carries it.</summary>
    public const int Format = 1;

    public BlobServiceClient Blobs => blobs;

    internal BlobContainerClient Archive { get; } = blobs.GetBlobContainerClient("archive");

    internal BlobContainerClient Pages { get; } = blobs.GetBlobContainerClient("pages");

    public QueueClient Queue(string name) => queues.GetQueueClient(name);

    /// <summary>Whether a failure is storage's and not the work's, so that the same work may succeed later.</summary>
    public static bool IsOutage(Exception failure) =>
        failure switch
        {
            RequestFailedException
            or IOException
            or HttpRequestException
            or OperationCanceledException
            or UnusableStoreException => true,
            AggregateException several => several.InnerExceptions.Any(IsOutage),
            _ => false,
        };

    public Task CreateIfMissingAsync() =>
        Task.WhenAll([
            .. Enum.GetNames<TableName>().Select(name => tables.CreateTableIfNotExistsAsync(name)),
            Archive.CreateIfNotExistsAsync(),
            Pages.CreateIfNotExistsAsync(),
            Queue(QueueNames.Instructions).CreateIfNotExistsAsync(),
            Queue(QueueNames.Arrivals).CreateIfNotExistsAsync(),
        ]);

    internal Rows<T> Rows<T>(TableName table, string partition)
        where T : class => new(tables.GetTableClient(table.ToString()), partition);
}

/// <summary>What is stored is damaged, or is not what this version can open. The message is for the operator.</summary>
public sealed class UnusableStoreException(string message) : Exception(message);
