using System.Globalization;
using CdsFunctions.App.Applying;
using CdsFunctions.Domain.Securities.Positions.Trades;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Formats.Securities;
using CdsFunctions.Formats.Securities.Ledgers;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Log;

namespace CdsFunctions.App.WebConsole.Tracing;

/// <summary>A file, and the rows of the file that caused a trade, a price or a posting.</summary>
public sealed record Source(InboundMessage File, List<FileRow> Rows);

/// <summary>
/// Finds the file and the line that an item in the books came from. A marketplace's trades store their line numbers.
/// Other items are few, so their archived file is read again. Only rows that concern the requesting party are returned.
/// </summary>
public sealed class Sources(HouseLog log, InboundMessageProcessor processor)
{
    private const int MostDaysBack = 400;
    private const int MostFiles = 50;

    public Task<LogEntry> EntryAsync(long sequence) => log.ReadAsync(sequence);

    public async Task<Source?> OfTradeAsync(ReportSource books, long number)
    {
        var (batch, row) = books.Securities.Trades.Locate(number);
        var (trade, envelope) = (batch.TradeAt(row), batch.Envelope!);
        if (batch.LineAt(row) > 0 && await log.ReadAsync(envelope.Sequence) is { Message: { } file })
        {
            return new(file, [new(batch.LineAt(row), CellsOf(trade))]);
        }

        // A participant's trade gets its number only when it is confirmed, so the file that entered the trade is an
        // earlier file.
        return await LatestAsync(
            books,
            new(envelope.At.Date, envelope.At, envelope.Sequence),
            answer => answer.Kind == FileKinds.Trades.Name && answer.Envelope.Sender == trade.Sender,
            cells => cells["trade_id"] == trade.Id && cells["trade_date"] == trade.Terms.Conditions.TradeDate.Iso()
        );
    }

    public Task<Source?> OfEventAsync(ReportSource books, string id, PostingContext context) =>
        LatestAsync(books, context, answer => answer.Kind == "events", cells => cells["event_id"] == id);

    /// <summary>Finds the row that gave the price that was in effect at the time of a posting.</summary>
    public async Task<Source?> OfPriceAsync(
        ReportSource books,
        PostingContext context,
        Isin isin,
        Currency currency,
        Price price
    ) =>
        await LatestAsync(
            books,
            context,
            answer => answer.Kind == "prices",
            cells =>
                (cells["isin"], cells["currency"], cells["price"]) == ($"{isin}", $"{currency}", $"{price}")
                && string.CompareOrdinal(cells["date"], context.Date.Iso()) <= 0
        )
            is { } source
            ? source with
            {
                Rows = [source.Rows.MaxBy(row => row.Cells["date"], StringComparer.Ordinal)!],
            }
            : null;

    /// <summary>
    /// Finds the rows that name the posting's ledger and security. If any of those rows also has the posting's quantity
    /// or amount, returns only the rows that do.
    /// </summary>
    public async Task<Source?> OfOperationAsync(ReportSource books, LedgerEntry posting)
    {
        var (ledger, isin) = ($"{posting.Account.Ledger}", $"{posting.Isin}");
        var size = Math.Abs(posting.Quantity ?? posting.Amount!.Value.Amount);
        var source = await LatestAsync(
            books,
            posting.Context,
            answer => answer.Envelope.Sequence == posting.Context.Entry,
            cells =>
                cells.Any(cell => cell.Value == ledger && cell.Key is "ledger" or "to_ledger" or "pledgor" or "pledgee")
                && (isin is "" || cells.GetValueOrDefault("isin", "") is "" || cells["isin"] == isin)
        );
        return source?.Rows.FindAll(HasSize) is [_, ..] exact ? source with { Rows = exact } : source;

        bool HasSize(FileRow row) =>
            decimal.TryParse(
                row.Cells.GetValueOrDefault("quantity") ?? row.Cells.GetValueOrDefault("amount"),
                CultureInfo.InvariantCulture,
                out var given
            )
            && given == size;
    }

    private static Dictionary<string, string> CellsOf(Trade trade) =>
        SecuritiesReporting.TradeColumns.ToDictionary(column => column.Name, column => column.Cell(trade).Text ?? "");

    /// <summary>
    /// Finds the latest file, up to the posting's log entry, that has matching rows that were not refused.
    /// </summary>
    private async Task<Source?> LatestAsync(
        ReportSource books,
        PostingContext context,
        Func<Answer, bool> files,
        Func<IReadOnlyDictionary<string, string>, bool> rows
    )
    {
        var answers = Enumerable
            .Range(0, MostDaysBack)
            .SelectMany(back => books.AnswersOn(context.At.Date.AddDays(-back)).Reverse())
            .Where(answer => answer.Envelope.Sequence <= context.Entry && answer.Result.Accepted > 0 && files(answer));
        foreach (var answer in answers.Take(MostFiles))
        {
            var (file, kind) = ((await log.ReadAsync(answer.Envelope.Sequence)).Message!, FileKinds.Find(answer.Kind)!);
            var refused = answer.Result.Errors.Select(error => error.Line).ToHashSet();
            var found = await processor.RereadAsync(file, kind, content =>
                FileRows.AsReadAsync(kind, content, row => !refused.Contains(row.Line) && rows(row.Cells))
            );
            if (found is not [])
            {
                return new(file, found);
            }
        }

        return null;
    }
}
