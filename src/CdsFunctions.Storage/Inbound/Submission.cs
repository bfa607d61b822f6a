using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;

namespace CdsFunctions.Storage.Inbound;

/// <summary>An inbound message that the house has registered, with its progress into the log.</summary>
/// <remarks>
/// This type is stored as JSON, so it may only grow, and a new property must be nullable. See
/// docs/internals/stored-format.md.
/// </remarks>
/// <param name="Message">
/// The inbound message. Its JSON name is pinned to <c>Delivery</c>, because stored rows use that name.
/// </param>
/// <param name="Order">
/// The real time at which the house registered the message, in ticks. Inter-book messages use the number of the sending
/// commit instead, and a default's move uses the largest value. The order breaks ties between messages that were
/// received at the same time, as all messages are while a sandbox's clock stands still.
/// </param>
/// <param name="Entry">The number of the message's log entry, or null until the message is logged.</param>
public sealed record Submission(
    [property: JsonPropertyName("Delivery")] InboundMessage Message,
    long Order,
    long? Entry = null
);
