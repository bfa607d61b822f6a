using System.Buffers;
using System.Text.Json;
using CdsFunctions.Formats.Reports;

namespace CdsFunctions.Formats.Messages;

/// <param name="Sequence">Counts from 1 for each party with no gaps, so a missing message shows.</param>
public sealed record OutgoingMessage(PartyId To, long Sequence, string Code, ReadOnlyMemory<byte> Body)
{
    /// <summary>The same however often the message is sent.</summary>
    public string Id => IdOf(To, Sequence);

    internal static string IdOf(PartyId to, long sequence) => $"{to}-{sequence}";
}

/// <summary>Packs a change's updates into numbered messages, many to each.</summary>
public static class OutgoingMessages
{
    // With the largest single update, this stays within the 256 KB of Service Bus's standard tier.
    private const int FullAt = 128 << 10;

    /// <param name="sequences">Each party's last sequence number, which this advances.</param>
    public static IEnumerable<OutgoingMessage> Of(SecuritiesBookChange change, Dictionary<string, long> sequences)
    {
        OrderedDictionary<(PartyId, string), MessageBuilder> drafts = [];
        foreach (var update in InterLink.UpdatesOf(change))
        {
            var key = (update.To, update.Code);
            var draft = drafts.TryGetValue(key, out var open) ? open : drafts[key] = new(update.To, update.Code);
            draft.Add(update);
            if (draft.Size >= FullAt)
            {
                yield return draft.Finish(sequences);
            }
        }

        foreach (var draft in drafts.Values.Where(draft => draft.Size > 0))
        {
            yield return draft.Finish(sequences);
        }
    }

    private sealed class MessageBuilder(PartyId to, string code)
    {
        private readonly ArrayBufferWriter<byte> updates = new();

        public int Size => updates.WrittenCount;

        public void Add(InterLinkUpdate update)
        {
            updates.Write(Size == 0 ? "["u8 : ","u8);
            updates.Write(update.Json);
        }

        public OutgoingMessage Finish(Dictionary<string, long> sequences)
        {
            var sequence = sequences[to.Text] = sequences.GetValueOrDefault(to.Text) + 1;
            updates.Write("]"u8);
            var body = new ArrayBufferWriter<byte>(Size + 1024);
            using (var json = new Utf8JsonWriter(body, SheetWriter.JsonOptions))
            {
                json.WriteStartObject();
                json.WriteString("id", OutgoingMessage.IdOf(to, sequence));
                json.WriteString("to", to.Text);
                json.WriteNumber("sequence", sequence);
                json.WriteString("code", code);
                json.WritePropertyName("updates");
                json.WriteRawValue(updates.WrittenSpan, skipInputValidation: true);
                json.WriteEndObject();
            }

            updates.ResetWrittenCount();
            return new(to, sequence, code, body.WrittenMemory);
        }
    }
}
