namespace CdsFunctions.Storage.Account;

public sealed record RowAddress(string Table, string Partition, string Key);

/// <param name="Version">It changes with every write.</param>
public sealed record StoredRow(RowAddress At, string Body, string Version);

/// <summary>
/// All that the house asks of Azure Tables. Every write is of one row, so there are no batches to split or half apply.
/// A call that fails may still have taken effect.
/// </summary>
public interface ITableStore
{
    Task CreateTableAsync(string table);

    Task<StoredRow?> FindAsync(RowAddress at);

    /// <summary>False if the key is taken, which after a retry may be by this very insert.</summary>
    Task<bool> TryInsertAsync(RowAddress at, string body);

    Task<bool> TryReplaceAsync(RowAddress at, string body, string version);

    Task PutAsync(RowAddress at, string body);

    Task DeleteAsync(RowAddress at);

    /// <summary>The rows of a partition that follow a key, in order.</summary>
    Task<List<StoredRow>> FirstAsync(RowAddress after, int count);

    IAsyncEnumerable<StoredRow> AllAsync(string table);
}

public sealed record BlobAddress(string Container, string Name);

/// <summary>One upload of a blob.</summary>
/// <param name="OldVersion">Set if it has since been overwritten, in an account that keeps versions.</param>
public sealed record StoredBlob(
    BlobAddress At,
    string ETag,
    DateTimeOffset Modified,
    long Bytes,
    IDictionary<string, string> Metadata,
    string? OldVersion = null
);

public enum Copy
{
    Made,

    /// <summary>The upload has been replaced or removed.</summary>
    SourceGone,

    /// <summary>It is in the archive tier, or is encrypted with its sender's own key.</summary>
    SourceUnreadable,
}

/// <summary>All that the house asks of Azure Blobs. A call that fails may still have taken effect.</summary>
public interface IBlobStore
{
    Task CreateContainerAsync(string container);

    Task<List<string>> ContainersAsync(string prefix);

    /// <summary>Oldest first. A container that does not exist is empty.</summary>
    Task<List<StoredBlob>> ListAsync(string container, bool withVersions = false);

    Task<bool> ExistsAsync(BlobAddress at);

    Task<Stream?> OpenAsync(BlobAddress at);

    /// <summary>Rules are plain functions, so a page that one of them reads is fetched while it waits.</summary>
    ReadOnlyMemory<byte>? Download(BlobAddress at);

    Task PutAsync(BlobAddress at, Stream content, string? contentType = null);

    /// <summary>False if the blob exists. It reads the content to its end either way.</summary>
    Task<bool> TryAddAsync(BlobAddress at, Stream content);

    /// <summary>A target that exists is left as it is, and counts as made.</summary>
    Task<Copy> CopyAsync(StoredBlob source, BlobAddress target);

    /// <summary>Removes that upload, and never a later one under the same name.</summary>
    Task DeleteAsync(StoredBlob blob);
}
