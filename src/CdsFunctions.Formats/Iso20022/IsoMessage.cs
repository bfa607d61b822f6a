using System.IO.Compression;
using System.IO.Pipelines;
using System.Text;
using System.Xml;
using System.Xml.Linq;
using CdsFunctions.Formats.Reports;

namespace CdsFunctions.Formats.Iso20022;

/// <summary>Whose messages are wanted, and of which business date.</summary>
internal sealed record IsoMessageContext(ReportSource Books, DateOnly Date, PartyId Party)
{
    public List<T> RowsOf<T>(Report<T> report) => [.. report.RowsFor(Books, Date, Party)];
}

/// <summary>A message that has its name, and whose body is made only when it is written.</summary>
internal sealed record DeferredMessage(string Id, Func<XElement> Body);

/// <summary>A report, and how a party's rows of it become messages. That is why the two have the same figures.</summary>
internal sealed record IsoMessageSource(Report Report, Func<IsoMessageContext, IEnumerable<DeferredMessage>> Drafts);

/// <summary>One ISO 20022 document.</summary>
public sealed class IsoMessage
{
    private static readonly XmlWriterSettings Plain = new()
    {
        Async = true,
        Encoding = new UTF8Encoding(encoderShouldEmitUTF8Identifier: false),
        Indent = true,
        NewLineChars = "\n",
    };

    /// <summary>The earliest date that a zip can hold. With it, the same messages always make the same bytes.</summary>
    private static readonly DateTimeOffset Undated = new(1980, 1, 1, 0, 0, 0, TimeSpan.Zero);

    private readonly DeferredMessage draft;

    internal IsoMessage(MessageType type, DateOnly date, PartyId to, DeferredMessage draft) =>
        (Type, Date, To, this.draft) = (type, date, to, draft);

    public MessageType Type { get; }

    public DateOnly Date { get; }

    public PartyId To { get; }

    /// <summary>Letters, digits and hyphens. No other message of its type to the same party has it.</summary>
    public string Id => draft.Id;

    /// <summary>It is written as it is made, so memory grows only by a name for each message.</summary>
    public static async Task ZipAsync(IEnumerable<IsoMessage> messages, Func<IsoMessage, string> nameOf, Stream output)
    {
        // A zip writes some of its bytes synchronously, which a response forbids. A pipe's stream takes them either way.
        var pipe = PipeWriter.Create(output, new(leaveOpen: true));
        await using (
            var zip = await ZipArchive.CreateAsync(
                pipe.AsStream(leaveOpen: true),
                ZipArchiveMode.Create,
                leaveOpen: true,
                null
            )
        )
        {
            foreach (var message in messages)
            {
                var entry = zip.CreateEntry(nameOf(message), CompressionLevel.Fastest);
                entry.LastWriteTime = Undated;
                await using var content = await entry.OpenAsync();
                await message.WriteAsync(content);
            }
        }

        await pipe.CompleteAsync();
    }

    public async Task WriteAsync(Stream output)
    {
        XNamespace space = $"urn:iso:std:iso:20022:tech:xsd:{Type.Definition}";
        var document = new XElement("Document", draft.Body());
        foreach (var element in document.DescendantsAndSelf())
        {
            element.Name = space + element.Name.LocalName;
        }

        await using var xml = XmlWriter.Create(output, Plain);
        await document.SaveAsync(xml, CancellationToken.None);
    }
}
