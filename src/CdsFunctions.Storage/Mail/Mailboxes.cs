using System.Collections.Concurrent;
using System.Net;
using Azure;
using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Deliveries;

namespace CdsFunctions.Storage.Mail;

/// <summary>One upload of a blob into an inbox.</summary>
/// <param name="Title">What the sender calls it in the blob's <c>name</c> metadata, if anything.</param>
public sealed record Upload(
    PartyId Sender,
    BlobClient Blob,
    ETag ETag,
    DateTimeOffset Modified,
    long Bytes,
    string? Title
)
{
    public string DeliveryId =>
        Delivery.IdOf(Channel.Blob, Blob.BlobContainerName, Blob.Name, ETag.ToString().Trim('"'));
}

/// <summary>Each sender's inbox and outbox.</summary>
/// <param name="keepsVersions">
/// Whether the account keeps blob versions, so that an upload that is overwritten is still delivered. Azurite does not.
/// </param>
public sealed class Mailboxes(StorageAccount account, bool keepsVersions)
{
    public const string TitleMetadata = "name";

    private const string InboxPrefix = "inbox-";
    private const string OutboxPrefix = "outbox-";

    private readonly ConcurrentDictionary<string, bool> created = new();

    public bool KeepsVersions => keepsVersions;

    public BlobContainerClient Inbox(PartyId party) => Container(InboxPrefix, party);

    public BlobContainerClient Outbox(PartyId party) => Container(OutboxPrefix, party);

    /// <summary>Inboxes are made when they are first needed, since every cut-off must list them all.</summary>
    public Task OpenAsync(PartyId party) => Task.WhenAll(CreateAsync(Inbox(party)), CreateAsync(Outbox(party)));

    public Task<List<PartyId>> PartiesWithInboxesAsync() => PartiesAsync(InboxPrefix);

    public Task<List<PartyId>> PartiesWithOutboxesAsync() => PartiesAsync(OutboxPrefix);

    /// <summary>
    /// Oldest first. A blob's time is to the second: within one, only a version's id can tell the order.
    /// </summary>
    public async Task<List<Upload>> ListAsync(PartyId sender)
    {
        var inbox = Inbox(sender);
        var options = new GetBlobsOptions
        {
            Traits = BlobTraits.Metadata,
            States = keepsVersions ? BlobStates.Version : BlobStates.None,
        };
        try
        {
            return await inbox
                .GetBlobsAsync(options)
                .OrderBy(item => item.Properties.LastModified)
                .ThenBy(item => item.VersionId, StringComparer.Ordinal)
                .Select(item => UploadOf(sender, inbox.GetBlobClient(item.Name), item))
                .ToListAsync();
        }
        catch (RequestFailedException failure) when (failure.Status == (int)HttpStatusCode.NotFound)
        {
            return [];
        }
    }

    /// <summary>
    /// Removes that upload, and never a later one under the same name. Where versions are kept it lingers as an old
    /// version, which the next listing finds under the same identity and removes for good.
    /// </summary>
    public static async Task RemoveAsync(Upload upload)
    {
        try
        {
            await upload.Blob.DeleteIfExistsAsync(conditions: new() { IfMatch = upload.ETag });
        }
        catch (RequestFailedException failure) when (failure.Status == (int)HttpStatusCode.PreconditionFailed) { }
    }

    /// <summary>Writing the same name again is harmless, so publishing can be repeated after a crash.</summary>
    public async Task PutAsync(PartyId party, string name, string contentType, Func<Stream, Task> write)
    {
        using var content = new MemoryStream();
        await write(content);
        content.Position = 0;
        await CreateAsync(Outbox(party));
        await Outbox(party)
            .GetBlobClient(name)
            .UploadAsync(content, new BlobUploadOptions { HttpHeaders = new() { ContentType = contentType } });
    }

    private static Upload UploadOf(PartyId sender, BlobClient blob, BlobItem item) =>
        new(
            sender,
            item is { VersionId: { } version, IsLatestVersion: not true } ? blob.WithVersion(version) : blob,
            item.Properties.ETag!.Value,
            item.Properties.LastModified!.Value,
            item.Properties.ContentLength ?? 0,
            item.Metadata.TryGetValue(TitleMetadata, out var title) ? Uri.UnescapeDataString(title) : null
        );

    private BlobContainerClient Container(string prefix, PartyId party) =>
        account.Blobs.GetBlobContainerClient(prefix + party.Text.ToLowerInvariant());

    private async Task CreateAsync(BlobContainerClient container)
    {
        if (!created.ContainsKey(container.Name))
        {
            await container.CreateIfNotExistsAsync();
            created[container.Name] = true;
        }
    }

    private async Task<List<PartyId>> PartiesAsync(string prefix)
    {
        List<PartyId> parties = [];
        await foreach (var container in account.Blobs.GetBlobContainersAsync(prefix: prefix))
        {
            if (PartyId.TryParse(container.Name[prefix.Length..], out var party))
            {
                parties.Add(party);
            }
        }

        return parties;
    }
}
