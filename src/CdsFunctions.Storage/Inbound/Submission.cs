using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;

namespace CdsFunctions.Storage.Inbound;

/// <param name="Order">
/// The real time at which the house took it, in ticks, except for memos.
/// It breaks ties between deliveries received at the same time, as all are while a sandbox clock stands still.
/// </param>
/// <param name="Entry">Its place in the log, once it has one.</param>
public sealed record Submission(
    [property: JsonPropertyName("Delivery")] InboundMessage Message,
    long Order,
    long? Entry = null
);
