using System.Security.Cryptography;
using System.Text;
using System.Text.Json.Serialization;

namespace CdsFunctions.Storage.Inbound;

/// <summary>
/// One upload of a blob, one queue message or one request. Its content is in the archive under its id.
/// </summary>
/// <param name="Received">When storage received it. It is fixed once, however often the delivery is noticed.</param>
public sealed record InboundMessage(
    string Id,
    Channel Channel,
    PartyId Sender,
    string Kind,
    string Name,
    Moment Received,
    long Bytes
)
{
    private const int IdBytes = 16;

    /// <summary>Set when it was refused at the door, so that it is answered and never read.</summary>
    public Refusal? Refusal { get; init; }

    /// <summary>The operator sent it for the sender.</summary>
    public bool? ByOperator { get; init; }

    /// <summary>For a correction, the log entry of the stopped step that it goes ahead of.</summary>
    public long? AheadOf { get; init; }

    /// <summary>
    /// The same identity always gives the same id, which is what makes a repeated delivery apply once.
    /// </summary>
    public static string IdOf(Channel channel, params string[] identity)
    {
        var text = string.Concat(identity.Prepend(channel.ToString()).Select(part => $"{part.Length}:{part}"));
        return Convert.ToHexStringLower(SHA256.HashData(Encoding.UTF8.GetBytes(text)).AsSpan(0, IdBytes));
    }

    public static bool IsId(string text) => text.Length == IdBytes * 2 && text.All(char.IsAsciiHexDigitLower);
}
