using Azure.Core;
using Azure.Identity;
using Microsoft.Extensions.Configuration;

namespace CdsFunctions.App.Hosting;

/// <summary>
/// The identity and endpoints with which to reach a house on Azure without an account key. A local house never has an
/// identity.
/// </summary>
/// <param name="ClientId">
/// The client id of a user-assigned managed identity, or null for the system-assigned identity.
/// </param>
/// <param name="ServiceBus">The host name of the Service Bus namespace, or null if there is none.</param>
public sealed record AzureIdentity(string? ClientId, Uri Blobs, Uri Tables, Uri Queues, string? ServiceBus)
{
    /// <summary>Whether the identity is the user who has run <c>az login</c>, and not a managed identity.</summary>
    public bool IsSignedInUser { get; private init; }

    /// <summary>
    /// Returns the identity of the user who is signed in to the Azure CLI. An operator uses this identity on their own
    /// machine, to reach an account that accepts no keys.
    /// </summary>
    public static AzureIdentity OfSignedInUser(string account)
    {
        return new(null, Endpoint("blob"), Endpoint("table"), Endpoint("queue"), null) { IsSignedInUser = true };

        Uri Endpoint(string service) => new($"https://{account}.{service}.core.windows.net/");
    }

    /// <summary>
    /// Reads the identity from configuration. The settings have the names that the Functions host uses, so the host and
    /// the house share one set of settings.
    /// </summary>
    public static AzureIdentity From(IConfigurationSection storage, IConfigurationSection broker)
    {
        return new(
            storage["clientId"],
            Endpoint("blob"),
            Endpoint("table"),
            Endpoint("queue"),
            broker["fullyQualifiedNamespace"]
        );

        Uri Endpoint(string service) =>
            storage.GetValue<Uri>($"{service}ServiceUri")
            ?? throw new InvalidOperationException($"Set {storage.Key}, or {storage.Key}__{service}ServiceUri.");
    }

    public TokenCredential Credential() =>
        IsSignedInUser ? new AzureCliCredential() : new ManagedIdentityCredential(
            ClientId is null ? ManagedIdentityId.SystemAssigned : ManagedIdentityId.FromUserAssignedClientId(ClientId)
        );
}
