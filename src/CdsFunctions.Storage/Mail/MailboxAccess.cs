using Azure.Storage.Blobs;
using Azure.Storage.Blobs.Models;
using Azure.Storage.Sas;
using CdsFunctions.Storage.Account;

namespace CdsFunctions.Storage.Mail;

/// <summary>The addresses of a party's inbox, outbox and queue, each with a shared access signature.</summary>
/// <param name="Queue">
/// The address of the instructions queue, or null if the house holds no account key. In that case the operator grants
/// the party the role of queue sender instead.
/// </param>
public sealed record SignedAddresses(Uri Inbox, Uri Outbox, Uri? Queue, DateTimeOffset Expires);

/// <summary>Grants short-lived shared access signatures. Each grant opens only one party's own containers.</summary>
public sealed class MailboxAccess(BlobServiceClient blobs, Queues queues, Mailboxes mailboxes)
{
    /// <summary>Creates a party's inbox and outbox if they are missing, and returns their signed addresses.</summary>
    public async Task<SignedAddresses> GrantAsync(PartyId party, DateTimeOffset expires)
    {
        await mailboxes.OpenAsync(party);
        var read = BlobContainerSasPermissions.Read | BlobContainerSasPermissions.List;

        // Overwriting is allowed only if the account keeps blob versions. Otherwise an overwrite could destroy an
        // upload before the house has noticed it.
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
