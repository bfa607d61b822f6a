namespace CdsFunctions.Storage.Account;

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

public enum CopyResult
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
    Task<CopyResult> CopyAsync(StoredBlob source, BlobAddress target);

    /// <summary>Removes that upload, and never a later one under the same name.</summary>
    Task DeleteAsync(StoredBlob blob);
}
