using System.Buffers;
using System.Net;
using System.Security.Cryptography;
using Azure;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Blobs.Specialized;
using CdsFunctions.Storage.Account;

namespace CdsFunctions.Storage.Deliveries;

/// <summary>Every delivery exactly as it came, good or bad. What is in it is never replaced.</summary>
public sealed class Archive(StorageAccount account)
{
    private const int BlockBytes = 8 << 20;

    private static readonly TimeSpan CopyPoll = TimeSpan.FromMilliseconds(200);

    /// <summary>Returns the size, or null if the archive already has other content under that id.</summary>
    public async Task<long?> AddAsync(string id, Stream content)
    {
        var blob = account.Archive.GetBlockBlobClient(id);
        var onlyIfNew = new BlobRequestConditions { IfNoneMatch = ETag.All };
        var buffer = ArrayPool<byte>.Shared.Rent(BlockBytes);
        using var hash = IncrementalHash.CreateHash(HashAlgorithmName.SHA256);
        long size = 0;
        try
        {
            List<string> blocks = [];
            for (var block = await ReadBlockAsync(); block.Length > 0 || blocks is []; block = await ReadBlockAsync())
            {
                if (size < BlockBytes)
                {
                    await blob.UploadAsync(block, new BlobUploadOptions { Conditions = onlyIfNew });
                    return size;
                }

                blocks.Add(Convert.ToBase64String(Guid.NewGuid().ToByteArray()));
                await blob.StageBlockAsync(blocks[^1], block);
            }

            await blob.CommitBlockListAsync(blocks, new CommitBlockListOptions { Conditions = onlyIfNew });
            return size;
        }
        catch (RequestFailedException failure)
            when (failure.Status is (int)HttpStatusCode.Conflict or (int)HttpStatusCode.PreconditionFailed)
        {
            await using var earlier = await OpenAsync(id);
            var earlierHash = await SHA256.HashDataAsync(earlier!);
            return earlierHash.AsSpan().SequenceEqual(hash.GetCurrentHash()) ? size : null;
        }
        finally
        {
            ArrayPool<byte>.Shared.Return(buffer);
        }

        async Task<MemoryStream> ReadBlockAsync()
        {
            var length = await content.ReadAtLeastAsync(
                buffer.AsMemory(0, BlockBytes),
                BlockBytes,
                throwOnEndOfStream: false
            );
            hash.AppendData(buffer, 0, length);
            size += length;
            return new(buffer, 0, length);
        }
    }

    /// <summary>
    /// Copies one upload of a blob within the account. False if it has since been replaced or removed, and was not
    /// archived before.
    /// </summary>
    public async Task<bool> TryCopyAsync(string id, Uri source, ETag version)
    {
        var blob = account.Archive.GetBlobClient(id);
        try
        {
            var options = new BlobCopyFromUriOptions { SourceConditions = new() { IfMatch = version } };
            if (await blob.ExistsAsync() is { Value: false })
            {
                await blob.StartCopyFromUriAsync(source, options);
            }

            return await CopiedAsync(id);
        }
        catch (RequestFailedException failure)
            when (failure.Status is (int)HttpStatusCode.NotFound or (int)HttpStatusCode.PreconditionFailed)
        {
            return false;
        }
    }

    /// <summary>Null if the archive has lost it.</summary>
    public async Task<Stream?> OpenAsync(string id)
    {
        try
        {
            return (await account.Archive.GetBlobClient(id).DownloadStreamingAsync()).Value.Content;
        }
        catch (RequestFailedException failure) when (failure.Status == (int)HttpStatusCode.NotFound)
        {
            return null;
        }
    }

    // A copy within one account is nearly always finished at once, but Azure does not promise it.
    private async Task<bool> CopiedAsync(string id)
    {
        var blob = account.Archive.GetBlobClient(id);
        CopyStatus? status;
        while ((status = (await blob.GetPropertiesAsync()).Value.BlobCopyStatus) == CopyStatus.Pending)
        {
            await Task.Delay(CopyPoll);
        }

        if (status is CopyStatus.Failed or CopyStatus.Aborted)
        {
            await blob.DeleteIfExistsAsync();
            return false;
        }

        return true;
    }
}
