namespace CdsFunctions.Storage.Account;

/// <summary>The container and name of a blob.</summary>
public sealed record BlobAddress(string Container, string Name);

/// <summary>One upload of a blob, as a listing of its container describes it.</summary>
/// <param name="OldVersion">
/// The upload's version id, if the blob has since been overwritten in an account that keeps versions. Otherwise null.
/// </param>
public sealed record StoredBlob(
    BlobAddress At,
    string ETag,
    DateTimeOffset Modified,
    long Bytes,
    IDictionary<string, string> Metadata,
    string? OldVersion = null
);

/// <summary>The result of copying a blob.</summary>
public enum CopyResult
{
    /// <summary>The target exists, because this call or an earlier call copied it.</summary>
    Made,

    /// <summary>The upload has been replaced or removed.</summary>
    SourceGone,

    /// <summary>The source is in the archive access tier, or is encrypted with its sender's own key.</summary>
    SourceUnreadable,
}

/// <summary>
/// Every operation that the house needs from Azure Blob Storage. A call that fails may still have taken effect.
/// </summary>
public interface IBlobStore
{
    Task CreateContainerAsync(string container);

    /// <summary>Returns the names of the containers that start with a prefix.</summary>
    Task<List<string>> ContainersAsync(string prefix);

    /// <summary>Lists a container's blobs, oldest first. A container that does not exist gives an empty list.</summary>
    Task<List<StoredBlob>> ListAsync(string container, bool withVersions = false);

    Task<bool> ExistsAsync(BlobAddress at);

    /// <summary>Opens a blob for reading. Returns null if the blob does not exist.</summary>
    Task<Stream?> OpenAsync(BlobAddress at);

    /// <summary>
    /// Downloads a whole blob, or returns null if the blob does not exist. The call blocks the thread, because the
    /// rules are synchronous and load pages as they read them.
    /// </summary>
    ReadOnlyMemory<byte>? Download(BlobAddress at);

    /// <summary>Writes a blob, and replaces any blob of the same name.</summary>
    Task PutAsync(BlobAddress at, Stream content, string? contentType = null);

    /// <summary>
    /// Writes a new blob. Returns false if the blob already exists. The content is read to its end in both cases.
    /// </summary>
    Task<bool> TryAddAsync(BlobAddress at, Stream content);

    /// <summary>
    /// Copies one upload of a blob. A target that already exists is left unchanged, and the result is
    /// <see cref="CopyResult.Made"/>.
    /// </summary>
    Task<CopyResult> CopyAsync(StoredBlob source, BlobAddress target);

    /// <summary>Deletes the given upload of a blob. A later upload under the same name is never deleted.</summary>
    Task DeleteAsync(StoredBlob blob);
}
