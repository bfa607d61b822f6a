using System.Diagnostics.CodeAnalysis;
using Azure;

namespace CdsFunctions.Storage.Account;

internal enum TableName
{
    Log,
    Commits,
    Submissions,
    Arrivals,
    Keys,
    Operations,
    Alerts,
    Sessions,
}

/// <summary>The one storage account that holds a house, and the names of everything in it.</summary>
/// <param name="isAlone">No other process uses it.</param>
public sealed class StorageAccount(IBlobStore blobs, ITableStore tables, bool isAlone = false)
{
    /// <summary>The version of what is stored. Every log entry and commit carries it.</summary>
    public const int Format = 1;

    internal const string Archive = "archive";
    internal const string Pages = "pages";

    public IBlobStore Blobs => blobs;

    public ITableStore Tables => tables;

    public static void RefuseIfNewer(int format)
    {
        if (format > Format)
        {
            throw new UnusableStoreException(
                $"This house is stored in format {format}, and this version reads up to {Format}. Use a newer version."
            );
        }
    }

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
            .. Enum.GetNames<TableName>().Select(tables.CreateTableAsync),
            blobs.CreateContainerAsync(Archive),
            blobs.CreateContainerAsync(Pages),
        ]);

    internal Chain<T> Chain<T>(TableName table, string partition)
        where T : class, ILink => new(Rows<T>(table, partition), isAlone);

    internal Rows<T> Rows<T>(TableName table, string partition)
        where T : class => new(tables, table.ToString(), partition);
}

/// <summary>What is stored is damaged, or is not what this version can open. The message is for the operator.</summary>
public sealed class UnusableStoreException(string message) : Exception(message)
{
    public static void ThrowUnless([DoesNotReturnIf(false)] bool isSound, string fault)
    {
        if (!isSound)
        {
            throw new UnusableStoreException(fault);
        }
    }
}
