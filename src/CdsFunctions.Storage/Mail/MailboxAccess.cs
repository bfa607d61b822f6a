using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Sas;
using CdsFunctions.Storage.Account;

namespace CdsFunctions.Storage.Mail;

/// <param name="Queue">
/// Null when the house holds no account key: the operator then grants the role of queue sender instead.
/// </param>
public sealed record SignedAddresses(Uri Inbox, Uri Outbox, Uri? Queue, DateTimeOffset Expires);

/// <summary>Short-lived shared access signatures, each for one party's own containers.</summary>
public sealed class MailboxAccess(BlobServiceClient blobs, Queues queues, Mailboxes mailboxes)
{
    public async Task<SignedAddresses> GrantAsync(PartyId party, DateTimeOffset expires)
    {
        await mailboxes.OpenAsync(party);
        var read = BlobContainerSasPermissions.Read | BlobContainerSasPermissions.List;

        // Without versions, an overwrite could destroy a delivery before it is noticed.
        var write =
            BlobContainerSasPermissions.Create | (mailboxes.KeepsVersions ? BlobContainerSasPermissions.Write : 0);
        var delegation = blobs.CanGenerateAccountSasUri
            ? null
            : (await blobs.GetUserDelegationKeyAsync(new BlobGetUserDelegationKeyOptions(expires))).Value;
        var queue = queues[Queues.Instructions];
        return new(
            Sign(blobs.GetBlobContainerClient(Mailboxes.Inbox(party)), read | write),
            Sign(blobs.GetBlobContainerClient(Mailboxes.Outbox(party)), read),
            queue.CanGenerateSasUri ? queue.GenerateSasUri(QueueSasPermissions.Add, expires) : null,
            expires
        );

        Uri Sign(BlobContainerClient container, BlobContainerSasPermissions permissions) =>
            delegation is null
                ? container.GenerateSasUri(permissions, expires)
                : container.GenerateUserDelegationSasUri(permissions, expires, delegation);
    }
}
