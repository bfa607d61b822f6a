using System.Security.Cryptography;
using CdsFunctions.Storage.Account;

namespace CdsFunctions.Storage.Inbound;

/// <summary>
/// The blob container that keeps the content of every inbound message exactly as it arrived, valid or not. Archived
/// content is never replaced.
/// </summary>
public sealed class Archive(StorageAccount account)
{
    /// <summary>
    /// Archives content under an id. Returns false if the archive already has different content under that id. Adding
    /// the same content again returns true.
    /// </summary>
    public async Task<bool> TryAddAsync(string id, Stream content)
    {
        using var hash = SHA256.Create();
        await using var hashed = new CryptoStream(content, hash, CryptoStreamMode.Read, leaveOpen: true);
        if (await account.Blobs.TryAddAsync(At(id), hashed))
        {
            return true;
        }

        var earlier = await DigestAsync(id) ?? throw new IOException($"The blob archive/{id} could not be written.");
        return earlier == Convert.ToHexStringLower(hash.Hash!);
    }

    /// <summary>Copies an upload from an inbox into the archive, unless the id is already archived.</summary>
    public Task<CopyResult> CopyAsync(string id, StoredBlob upload) => account.Blobs.CopyAsync(upload, At(id));

    /// <summary>Opens the content that is archived under an id. Returns null if the content is missing.</summary>
    public Task<Stream?> OpenAsync(string id) => account.Blobs.OpenAsync(At(id));

    /// <summary>
    /// Returns the SHA-256 of the archived content in hexadecimal, or null if the archive has lost it.
    /// </summary>
    public async Task<string?> DigestAsync(string id)
    {
        await using var content = await OpenAsync(id);
        return content is null ? null : Convert.ToHexStringLower(await SHA256.HashDataAsync(content));
    }

    public Task<bool> HasAsync(string id) => account.Blobs.ExistsAsync(At(id));

    private static BlobAddress At(string id) => new(StorageAccount.Archive, id);
}
