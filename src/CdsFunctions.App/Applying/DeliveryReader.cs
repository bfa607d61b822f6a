using System.Security.Cryptography;
using CdsFunctions.App.Arrivals;
using CdsFunctions.App.Monitoring;
using CdsFunctions.App.Sharing;
using CdsFunctions.Domain.Securities.Trades;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Kinds;
using CdsFunctions.Formats.Messages;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Deliveries;
using CdsFunctions.Storage.Log;
using Microsoft.Extensions.Logging;

namespace CdsFunctions.App.Applying;

/// <param name="Digest">The SHA-256 of the archived content.</param>
public sealed record Read(Reading Reading, string? Digest);

/// <param name="Alert">What the operator must be told, if the house itself failed on the delivery.</param>
public sealed record Judged(IBook Book, Answer Answer, string? Alert);

/// <summary>Reads a delivery from the archive and puts it to a book. Whatever is in it, it gets an answer.</summary>
public sealed partial class DeliveryReader(
    Archive archive,
    Rulebook rulebook,
    Meters meters,
    ILogger<DeliveryReader> logger
)
{
    private const int Attempts = 3;
    private const int ReadAhead = 3;

    /// <summary>
    /// Returns the books that apply a delivery. The first of them gives the answer. A file whose kind was unknown when
    /// it arrived stays with the securities book, even if a later release adds a kind of that name.
    /// </summary>
    public static IReadOnlyList<BookName> BooksOf(Delivery delivery) =>
        delivery.Channel == Channel.Book ? [Courier.AddresseeOf(delivery)]
        : delivery.Refusal?.Code != Refused.UnknownKind.Name && FileKinds.Find(delivery.Kind) is { } kind ? kind.Books
        : [BookName.Securities];

    /// <summary>Applies deliveries in turn, each at the time that it is given, while those after it are being read.</summary>
    public async Task<BookRoot> JudgeAllAsync(
        BookName book,
        BookRoot root,
        List<LogEntry> batch,
        Func<LogEntry, Moment> timeOf,
        Crew? crew = null
    )
    {
        root = root with { News = News.None };
        var reading = new Queue<Task<Read>>();
        foreach (var (index, entry) in batch.Index())
        {
            foreach (var ahead in batch.Skip(index + reading.Count).Take(ReadAhead - reading.Count).ToList())
            {
                reading.Enqueue(ReadAsync(ahead.Delivery!, crew));
            }

            var judged = await JudgeAsync(root.Book, entry, timeOf(entry), reading.Dequeue());
            root = root.With(judged.Book);
            root =
                entry.Delivery!.Channel != Channel.Book && BooksOf(entry.Delivery)[0] == book
                    ? root.With(judged.Answer)
                    : root;
            root = judged.Alert is null ? root : root.WithAlerts([judged.Alert]);
        }

        return root;
    }

    /// <summary>Needs no book, so it can run ahead of the applier.</summary>
    public async Task<Read> ReadAsync(Delivery delivery, Crew? crew = null)
    {
        if (delivery.Refusal is { } refusal)
        {
            return new(Reading.Unreadable(refusal), null);
        }

        if (delivery.Channel == Channel.Book)
        {
            await using var archived = await OpenAsync(delivery);
            var memos = await Courier.ReadAsync(archived);
            return new(new(memos.Length, new(), (book, envelope) => book.Receive(memos, envelope)), null);
        }

        if (crew is not null && await crew.ReadAsync(delivery) is { } trades)
        {
            var lines = trades.Batches?.Select(batch => new Line<TradeBatch>(batch.LineAt(0), batch)).ToList();
            var refusals = Refusals.Of(trades.Refusals, trades.RefusalCount);
            return new(FileKinds.Trades.ReadingOf(new(lines, trades.Rows, refusals)), trades.Digest);
        }

        var kind = FileKinds.Find(delivery.Kind)!;
        var (reading, digest) = await HashedAsync(
            delivery,
            async content => await kind.ReadAsync(await RowsInAsync(delivery, content, kind))
        );
        return new(reading, digest);
    }

    /// <summary>Reads a file again, whichever way it came in.</summary>
    public async Task<T> RereadAsync<T>(Delivery delivery, FileKind kind, Func<Stream, Task<T>> read)
    {
        await using var archived = await OpenAsync(delivery);
        return await read(await RowsInAsync(delivery, archived, kind));
    }

    /// <summary>Reads a file of trades into a form that can be stored for another host.</summary>
    public async Task<ParsedTrades> ParseTradesAsync(Delivery delivery)
    {
        var ((lines, rows, refusals), digest) = await HashedAsync(delivery, FileKinds.Trades.ParseAsync);
        return new(lines?.Select(line => line.Row).ToArray(), rows, [.. refusals.InLineOrder], refusals.Count, digest);
    }

    /// <summary>
    /// A delivery that keeps failing is rejected, so that it never blocks the log. An outage is not its fault, and is
    /// thrown.
    /// </summary>
    public async Task<Judged> JudgeAsync(IBook book, LogEntry entry, Moment at, Task<Read> readAhead)
    {
        var delivery = entry.Delivery!;
        var envelope = new Envelope(delivery.Sender, delivery.Name, entry.Sequence, at);
        for (var attempt = 1; ; attempt++)
        {
            try
            {
                var (reading, digest) = await (attempt == 1 ? readAhead : ReadAsync(delivery));
                var (changed, outcome) =
                    delivery.Channel == Channel.Book ? Receive(reading.Rule!(book, envelope))
                    : delivery.Refusal is null ? rulebook.Judge(FileKinds.Find(delivery.Kind)!, book, envelope, reading)
                    : (book, Outcome.Rejection(reading.Refusals));
                changed.ProveBalanceSince(book);

                // Nobody reads the answer to a memo.
                var unheard =
                    delivery.Channel == Channel.Book && outcome.ErrorCount > 0
                        ? $"{outcome.Errors[0].Message} {outcome.Errors[0].Remedy} It is the first of {outcome.ErrorCount} refused."
                        : null;
                return new(changed, Answer(digest, outcome), unheard);
            }
            catch (Exception failure) when (!StorageAccount.IsOutage(failure))
            {
                LogFailure(failure, delivery.Id, attempt);
                meters.Failed(failure);
                if (attempt == Attempts)
                {
                    var outcome = Outcome.Rejection(
                        new(Refused.Failed.Because("The house failed while it was applying this file."))
                    );
                    var alert =
                        $"Rejected {delivery.Kind} {delivery.Id} from {delivery.Sender}, which kept failing: {failure.GetBaseException().Message}";
                    return new(book, Answer(null, outcome), alert);
                }
            }
        }

        Answer Answer(string? digest, Outcome outcome) =>
            new(delivery.Id, delivery.Kind, envelope, delivery.Received, digest, outcome);
    }

    private static (IBook, Outcome) Receive(Decision<IBook> decision) =>
        (decision.State, Outcome.Rejection(decision.Refusals));

    /// <summary>A queue message's rows are turned into a file. Anything else is one already.</summary>
    private static async Task<Stream> RowsInAsync(Delivery delivery, Stream content, FileKind kind)
    {
        if (delivery.Channel != Channel.Queue)
        {
            return content;
        }

        using var text = new StreamReader(content, leaveOpen: true);
        var message = QueueMessage.Parse(await text.ReadToEndAsync(), out _)!;
        return message.ToCsv(kind.Columns.Where(column => column.IsRequired).Select(column => column.Name));
    }

    private async Task<Stream> OpenAsync(Delivery delivery) =>
        await archive.OpenAsync(delivery.Id) ?? throw new InvalidDataException("The archive has lost it.");

    private async Task<(T Result, string Digest)> HashedAsync<T>(Delivery delivery, Func<Stream, Task<T>> read)
    {
        await using var archived = await OpenAsync(delivery);
        using var hash = SHA256.Create();
        await using var content = new CryptoStream(archived, hash, CryptoStreamMode.Read);
        var result = await read(content);
        await content.CopyToAsync(Stream.Null);
        return (result, Convert.ToHexStringLower(hash.Hash!));
    }

    [LoggerMessage(LogLevel.Debug, "Delivery {Id} failed on attempt {Attempt}.")]
    private partial void LogFailure(Exception failure, string id, int attempt);
}
