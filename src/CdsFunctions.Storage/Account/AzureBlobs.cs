using System.Buffers;
using System.Net;
using Azure;
using Azure.Storage;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;

namespace CdsFunctions.Storage.Account;

/// <summary>
/// Implements <see cref="IBlobStore"/> with the Azure Blob Storage client, for Azure and for Azurite.
/// </summary>
public sealed class AzureBlobs(BlobServiceClient service) : IBlobStore
{
    private const int BlockBytes = 8 << 20;
    private const int NotFound = (int)HttpStatusCode.NotFound;
    private const int Conflict = (int)HttpStatusCode.Conflict;
    private const int PreconditionFailed = (int)HttpStatusCode.PreconditionFailed;

    private static readonly TimeSpan CopyPoll = TimeSpan.FromMilliseconds(200);

    /// <summary>
    /// Upload options that send an MD5 checksum with each block. If a block has no MD5, Azurite calculates a CRC in
    /// JavaScript, which is several times slower.
    /// </summary>
    public static UploadTransferValidationOptions CheckedBlocks =>
        new() { ChecksumAlgorithm = StorageChecksumAlgorithm.MD5 };

    public Task CreateContainerAsync(string container) =>
        service.GetBlobContainerClient(container).CreateIfNotExistsAsync();

    public async Task<List<string>> ContainersAsync(string prefix) =>
        await service.GetBlobContainersAsync(prefix: prefix).Select(container => container.Name).ToListAsync();

    /// <summary>
    /// Lists a container's blobs, oldest first. A blob's modification time is precise only to the second, so within one
    /// second only the version id can give the order.
    /// </summary>
    public async Task<List<StoredBlob>> ListAsync(string container, bool withVersions = false)
    {
        try
        {
            return await service
                .GetBlobContainerClient(container)
                .GetBlobsAsync(
                    new GetBlobsOptions
                    {
                        Traits = BlobTraits.Metadata,
                        States = withVersions ? BlobStates.Version : BlobStates.None,
                    }
                )
                .OrderBy(item => item.Properties.LastModified)
                .ThenBy(item => item.VersionId, StringComparer.Ordinal)
                .Select(item => new StoredBlob(
                    new(container, item.Name),
                    item.Properties.ETag!.Value.ToString().Trim('"'),
                    item.Properties.LastModified!.Value,
                    item.Properties.ContentLength ?? 0,
                    item.Metadata,
                    item.IsLatestVersion == true ? null : item.VersionId
                ))
                .ToListAsync();
        }
        catch (RequestFailedException failure) when (failure.Status == NotFound)
        {
            return [];
        }
    }

    public async Task<bool> ExistsAsync(BlobAddress at) => await Blob(at).ExistsAsync();

    public async Task<Stream?> OpenAsync(BlobAddress at)
    {
        try
        {
            return (await Blob(at).DownloadStreamingAsync()).Value.Content;
        }
        catch (RequestFailedException failure) when (failure.Status == NotFound)
        {
            return null;
        }
    }

    public ReadOnlyMemory<byte>? Download(BlobAddress at)
    {
        try
        {
            return Blob(at).DownloadContent().Value.Content.ToMemory();
        }
        catch (RequestFailedException failure) when (failure.Status == NotFound)
        {
            return null;
        }
    }

    public Task PutAsync(BlobAddress at, Stream content, string? contentType = null) =>
        Blob(at).UploadAsync(content, new BlobUploadOptions { HttpHeaders = new() { ContentType = contentType } });

    public async Task<bool> TryAddAsync(BlobAddress at, Stream content)
    {
        var blob = service.GetBlobContainerClient(at.Container).GetBlockBlobClient(at.Name);
        var onlyIfNew = new BlobRequestConditions { IfNoneMatch = ETag.All };
        var buffer = ArrayPool<byte>.Shared.Rent(BlockBytes);
        try
        {
            List<string> blocks = [];
            for (var block = await ReadBlockAsync(); block.Length > 0 || blocks is []; block = await ReadBlockAsync())
            {
                if (blocks is [] && block.Length < BlockBytes)
                {
                    await blob.UploadAsync(block, new BlobUploadOptions { Conditions = onlyIfNew });
                    return true;
                }

                blocks.Add(Convert.ToBase64String(Guid.NewGuid().ToByteArray()));
                await blob.StageBlockAsync(
                    blocks[^1],
                    block,
                    new BlockBlobStageBlockOptions { TransferValidation = CheckedBlocks }
                );
            }

            await blob.CommitBlockListAsync(blocks, new CommitBlockListOptions { Conditions = onlyIfNew });
            return true;
        }
        catch (RequestFailedException failure)
            when (failure.Status == PreconditionFailed || failure.ErrorCode is "BlobAlreadyExists" or "InvalidBlockList"
            )
        {
            // Azure drops a writer's staged blocks when another writer commits first.
            return false;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }

        async Task<MemoryStream> ReadBlockAsync() =>
            new(
                buffer,
                0,
                await content.ReadAtLeastAsync(buffer.AsMemory(0, BlockBytes), BlockBytes, throwOnEndOfStream: false)
            );
    }

    public async Task<CopyResult> CopyAsync(StoredBlob source, BlobAddress target)
    {
        var blob = Blob(target);
        try
        {
            if (!await blob.ExistsAsync())
            {
                await blob.StartCopyFromUriAsync(
                    Blob(source).Uri,
                    new BlobCopyFromUriOptions { SourceConditions = new() { IfMatch = new(source.ETag) } }
                );
            }
        }
        catch (RequestFailedException failure) when (failure.Status is NotFound or PreconditionFailed)
        {
            return CopyResult.SourceGone;
        }
        catch (RequestFailedException failure)
            when (failure.ErrorCode is "BlobArchived" or "BlobBeingRehydrated" or "BlobUsesCustomerSpecifiedEncryption"
                || (failure.Status == Conflict && failure.ErrorCode == "CannotVerifyCopySource")
            )
        {
            return CopyResult.SourceUnreadable;
        }
        catch (RequestFailedException failure) when (failure.ErrorCode == "PendingCopyOperation")
        {
            // Another worker has started the same copy.
        }

        // A copy within one account is nearly always finished at once, but Azure does not promise it.
        CopyStatus? status;
        while ((status = (await blob.GetPropertiesAsync()).Value.BlobCopyStatus) == CopyStatus.Pending)
        {
            await Task.Delay(CopyPoll);
        }

        if (status is CopyStatus.Failed or CopyStatus.Aborted)
        {
            await blob.DeleteIfExistsAsync();
            return CopyResult.SourceGone;
        }

        return CopyResult.Made;
    }

    /// <summary>
    /// Deletes one upload of a blob, together with its snapshots. A sender that may create a blob may also make
    /// snapshots of it, and a snapshot would otherwise prevent the deletion. If the account keeps versions, the deleted
    /// blob remains as an old version, which the next listing finds and removes permanently.
    /// </summary>
    public async Task DeleteAsync(StoredBlob blob)
    {
        try
        {
            await Blob(blob)
                .DeleteIfExistsAsync(
                    blob.OldVersion is null ? DeleteSnapshotsOption.IncludeSnapshots : DeleteSnapshotsOption.None,
                    new() { IfMatch = new(blob.ETag) }
                );
        }
        catch (RequestFailedException failure) when (failure.Status == PreconditionFailed) { }
    }

    private BlobClient Blob(BlobAddress at) => service.GetBlobContainerClient(at.Container).GetBlobClient(at.Name);

    private BlobClient Blob(StoredBlob blob) =>
        blob.OldVersion is { } version ? Blob(blob.At).WithVersion(version) : Blob(blob.At);
}
