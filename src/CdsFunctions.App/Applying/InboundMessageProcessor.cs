using System.Security.Cryptography;
using CdsFunctions.App.Arrivals;
using CdsFunctions.App.DistributedWork;
using CdsFunctions.App.Monitoring;
using CdsFunctions.Domain.Securities.Positions.Trades;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Messages;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Log;
using Microsoft.Extensions.Logging;

namespace CdsFunctions.App.Applying;

/// <param name="Digest">The SHA-256 of the archived content.</param>
public sealed record ParsedMessage(ParsedFile Reading, string? Digest);

/// <param name="Alert">What the operator must be told, if the house itself failed on the delivery.</param>
public sealed record AppliedMessage(IBook Book, Answer Answer, string? Alert);

/// <summary>Reads a delivery from the archive and puts it to a book. Whatever is in it, it gets an answer.</summary>
public sealed partial class InboundMessageProcessor(
    Archive archive,
    Rulebook rulebook,
    Meters meters,
    ILogger<InboundMessageProcessor> logger
)
{
    private const int Attempts = 3;
    private const int ReadAhead = 3;

    /// <summary>
    /// Returns the books that apply a delivery. The first of them gives the answer. A file whose kind was unknown when
    /// it arrived stays with the securities book, even if a later release adds a kind of that name.
    /// </summary>
    public static IReadOnlyList<BookName> BooksOf(InboundMessage inbound) =>
        inbound.Channel == Channel.Book ? [InterBookRelay.AddresseeOf(inbound)]
        : inbound.Refusal?.Code != Refused.UnknownKind.Name && FileKinds.Find(inbound.Kind) is { } kind ? kind.Books
        : [BookName.Securities];

    /// <summary>Applies deliveries in turn, each at the time that it is given, while those after it are being read.</summary>
    public async Task<BookRoot> ApplyAllAsync(
        BookName book,
        BookRoot root,
        List<LogEntry> batch,
        Func<LogEntry, Moment> timeOf,
        DistributedWorkClient? workClient = null
    )
    {
        root = root with { Notifications = CommitNotifications.None };
        var reading = new Queue<Task<ParsedMessage>>();
        foreach (var (index, entry) in batch.Index())
        {
            foreach (var ahead in batch.Skip(index + reading.Count).Take(ReadAhead - reading.Count).ToList())
            {
                reading.Enqueue(ReadAsync(ahead.Message!, workClient));
            }

            var applied = await ApplyAsync(root.Book, entry, timeOf(entry), reading.Dequeue());
            root = root.With(applied.Book);
            root =
                entry.Message!.Channel != Channel.Book && BooksOf(entry.Message)[0] == book
                    ? root.With(applied.Answer)
                    : root;
            root = applied.Alert is null ? root : root.WithAlerts([applied.Alert]);
        }

        return root;
    }

    /// <summary>Needs no book, so it can run ahead of the applier.</summary>
    public async Task<ParsedMessage> ReadAsync(InboundMessage inbound, DistributedWorkClient? workClient = null)
    {
        if (inbound.Refusal is { } refusal)
        {
            return new(ParsedFile.Unreadable(refusal), null);
        }

        if (inbound.Channel == Channel.Book)
        {
            await using var archived = await OpenAsync(inbound);
            var messages = await InterBookRelay.ReadAsync(archived);
            return new(new(messages.Length, new(), (book, envelope) => book.Receive(messages, envelope)), null);
        }

        if (workClient is not null && await workClient.ReadAsync(inbound) is { } trades)
        {
            var lines = trades.Batches?.Select(batch => new Line<TradeBatch>(batch.LineAt(0), batch)).ToList();
            var refusals = Refusals.Of(trades.Refusals, trades.RefusalCount);
            return new(FileKinds.Trades.ToParsedFile(new(lines, trades.Rows, refusals)), trades.Digest);
        }

        var kind = FileKinds.Find(inbound.Kind)!;
        var (parsed, digest) = await HashedAsync(inbound, async content =>
            await kind.ReadAsync(await RowsInAsync(inbound, content, kind))
        );
        return new(parsed, digest);
    }

    /// <summary>Reads a file again, whichever way it came in.</summary>
    public async Task<T> RereadAsync<T>(InboundMessage inbound, FileKind kind, Func<Stream, Task<T>> read)
    {
        await using var archived = await OpenAsync(inbound);
        return await read(await RowsInAsync(inbound, archived, kind));
    }

    /// <summary>Reads a file of trades into a form that can be stored for another host.</summary>
    public async Task<ParsedTrades> ParseTradesAsync(InboundMessage inbound)
    {
        var ((lines, rows, refusals), digest) = await HashedAsync(inbound, FileKinds.Trades.ParseAsync);
        return new(lines?.Select(line => line.Row).ToArray(), rows, [.. refusals.InLineOrder], refusals.Count, digest);
    }

    /// <summary>
    /// A delivery that keeps failing is rejected, so that it never blocks the log. An outage is not its fault, and is
    /// thrown.
    /// </summary>
    public async Task<AppliedMessage> ApplyAsync(IBook book, LogEntry entry, Moment at, Task<ParsedMessage> readAhead)
    {
        var inbound = entry.Message!;
        var envelope = new Envelope(inbound.Sender, inbound.Name, entry.Sequence, at);
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                var (parsed, digest) = await (attempt == 1 ? readAhead : ReadAsync(inbound));
                var (changed, outcome) =
                    inbound.Channel == Channel.Book ? Receive(parsed.Rule!(book, envelope))
                    : inbound.Refusal is null ? rulebook.Apply(FileKinds.Find(inbound.Kind)!, book, envelope, parsed)
                    : (book, SubmissionResult.Rejection(parsed.Refusals));
                changed.ProveBalanceSince(book);

                // Nobody reads the answer to a memo.
                var unheard =
                    inbound.Channel == Channel.Book && outcome.ErrorCount > 0
                        ? $"{outcome.Errors[0].Message} {outcome.Errors[0].Remedy} It is the first of {outcome.ErrorCount} refused."
                        : null;
                return new(changed, Answer(digest, outcome), unheard);
            }
            catch (Exception failure) when (!StorageAccount.IsOutage(failure))
            {
                LogFailure(failure, inbound.Id, attempt);
                meters.Failed(failure);
                if (attempt == Attempts)
                {
                    var outcome = SubmissionResult.Rejection(
                        new(Refused.Failed.Because("The house failed while it was applying this file."))
                    );
                    var alert =
                        $"Rejected {inbound.Kind} {inbound.Id} from {inbound.Sender}, which kept failing: {failure.GetBaseException().Message}";
                    return new(book, Answer(null, outcome), alert);
                }
            }
        }

        Answer Answer(string? digest, SubmissionResult outcome) =>
            new(inbound.Id, inbound.Kind, envelope, inbound.Received, digest, outcome);
    }

    private static (IBook, SubmissionResult) Receive(RuleResult<IBook> decision) =>
        (decision.State, SubmissionResult.Rejection(decision.Refusals));

    /// <summary>A queue message's rows are turned into a file. Anything else is one already.</summary>
    private static async Task<Stream> RowsInAsync(InboundMessage inbound, Stream content, FileKind kind)
    {
        if (inbound.Channel != Channel.Queue)
        {
            return content;
        }

        using var text = new StreamReader(content, leaveOpen: true);
        var message = QueueMessage.Parse(await text.ReadToEndAsync(), out _)!;
        return message.ToCsv(kind.Columns.Where(column => column.IsRequired).Select(column => column.Name));
    }

    private async Task<Stream> OpenAsync(InboundMessage inbound) =>
        await archive.OpenAsync(inbound.Id) ?? throw new InvalidDataException("The archive has lost it.");

    private async Task<(T Result, string Digest)> HashedAsync<T>(InboundMessage inbound, Func<Stream, Task<T>> read)
    {
        await using var archived = await OpenAsync(inbound);
        using var hash = SHA256.Create();
        await using var content = new CryptoStream(archived, hash, CryptoStreamMode.Read);
        var result = await read(content);
        await content.CopyToAsync(Stream.Null);
        return (result, Convert.ToHexStringLower(hash.Hash!));
    }

    [LoggerMessage(LogLevel.Debug, "Inbound message {Id} failed on attempt {Attempt}.")]
    private partial void LogFailure(Exception failure, string id, int attempt);
}
