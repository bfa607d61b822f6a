using CdsFunctions.Domain.Securities.Events;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Domain.Securities.Positions.Trades;
using CdsFunctions.Domain.Securities.Settlement;
using static CdsFunctions.Formats.Reports.SecuritiesReporting;

namespace CdsFunctions.Formats.Reports;

internal static class TradeReports
{
    private static readonly bool[] BothSides = [true, false];

    public static readonly Layout<Trade> Confirmed = new()
    {
        { TradeColumns, trade => trade },
        { "mode", trade => trade.Terms.Conditions.Mode.ToString() },
        { "type", trade => trade.Terms.Conditions.Type },
    };

    public static readonly Layout<PricedTrade> Priced = new()
    {
        { TradeColumns, priced => priced.Trade },
        { "amount", priced => priced.Amount },
    };

    public static readonly Layout<(Trade Trade, ExceptionReason Reason)> Exceptions = new()
    {
        { TradeColumns, row => row.Trade },
        { "reason", row => Cell.Code(row.Reason) },
    };

    public static readonly Layout<EntryEvent> Entries = new()
    {
        { Confirmed, entry => entry.Trade.Trade },
        { "action", entry => Cell.Word(entry.Action) },
        { "by", entry => entry.By },
        { "status", entry => Cell.Word(entry.Trade.Status) },
        {
            "proposed",
            entry =>
                entry.Trade.Proposal is { } proposal
                    ? proposal.Terms is null
                        ? "cancel"
                        : "change"
                    : null
        },
        { "proposed_quantity", entry => entry.Trade.Proposal?.Terms?.Quantity },
        { "proposed_price", entry => entry.Trade.Proposal?.Terms?.Price },
        { "proposed_value_date", entry => entry.Trade.Proposal?.Terms?.Conditions.ValueDate },
        { "proposed_mode", entry => entry.Trade.Proposal?.Terms?.Conditions.Mode.ToString() },
    };

    public static readonly Report[] All =
    [
        new Report<Trade>(
            "trades",
            "Trades confirmed, in every mode, less those since cancelled or changed",
            StepNames.Close,
            (books, date) =>
                books
                    .Securities.Trades.Confirmed.ItemsOn(date)
                    .SelectMany(set => set.Trades())
                    .Where(books.Securities.Stands),
            (books, trade) => books.Securities.PartiesTo(trade),
            Confirmed
        )
        {
            IsTradeLevel = true,
        },
        new Report<(PostingContext Context, EntryEvent Item)>(
            "entered-trades",
            "What participants did with the trades that they entered",
            StepNames.Close,
            (books, date) => books.Securities.Entered.Events.On(date),
            (books, row) => books.Securities.PartiesTo(row.Item.Trade.Trade),
            new() { { Entries, row => row.Item }, { "time", row => row.Context.At } }
        ),
        new Report<(PostingContext Context, PricedTrade Item)>(
            "settled-trades",
            "TFT trades settled",
            StepNames.Close,
            (books, date) => books.Securities.Tft.Settled.On(date),
            (books, row) => books.Securities.PartiesTo(row.Item.Trade),
            new() { { Priced, row => row.Item }, { "time", row => row.Context.At } }
        ),
        new Report<(Trade Trade, string Codes)>(
            "pending-trades",
            "Trades unsettled at the close, with their pending codes",
            StepNames.Close,
            Pending,
            (books, row) => books.Securities.PartiesTo(row.Trade),
            new() { { TradeColumns, row => row.Trade }, { "codes", row => row.Codes } }
        ),
        new Report<(Trade Trade, ExceptionReason Reason)>(
            "000300",
            "CNS exceptions",
            StepNames.Close,
            (books, date) =>
                Listed(books.Securities.Novation.Exceptions.ItemsOn(date))
                    .GroupBy(row => row.Trade.Number, (_, runs) => runs.Last())
                    .OrderBy(row => (row.Trade.Terms.Isin, row.Trade.Number)),
            (books, row) => books.Securities.PartiesTo(row.Trade),
            Exceptions
        ),
        Conversions(
            "002536",
            "Trades allotted or made TFT, at the start of the day",
            StepNames.StartOfDay,
            (books, context, _) => books.IsOvernight(context)
        ),
        Conversions("000133", "Trades allotted or made TFT by day, at its end", StepNames.Close, (books, context, _) =>
            !books.IsOvernight(context)
        ),
        Conversions("000233", "Exchange trades converted from CNS", StepNames.Close, (books, _, trade) =>
            books.Securities.IsFromExchange(trade)
        ),
    ];

    public static IEnumerable<(Trade Trade, ExceptionReason Reason)> Listed(IEnumerable<Excepted> exceptions) =>
        exceptions.SelectMany(excepted => excepted.Trades.Trades(), (excepted, trade) => (trade, excepted.Reason));

    private static IEnumerable<(Trade, string)> Pending(ReportSource books, DateOnly date)
    {
        var book = books.AtClose(date);

        // As they would stand in the next pass of that day, had there been one.
        var obstacles = new Obstacles(book, book.SharedData.When(Settings.StartOfDay, date));
        return obstacles
            .Trades()
            .Select(trade => (trade, string.Join(' ', obstacles.To(trade).Select(obstacle => obstacle.Code))));
    }

    /// <summary>A row for each side, since CDS's report sorts and totals these by participant.</summary>
    private static Report<Conversion> Conversions(
        string code,
        string title,
        string finalAfter,
        Func<ReportSource, PostingContext, Trade, bool> includes
    ) =>
        OfLedgers<Conversion>(
            code,
            title,
            finalAfter,
            (books, date) =>
                from row in MadeTft(books.Securities, date)
                where includes(books, row.Context, row.Priced.Trade)
                let terms = row.Priced.Trade.Terms
                from isBuyer in BothSides
                orderby terms.Conditions.Currency, terms.Isin, terms.Conditions.ValueDate
                select new Conversion(
                    row.Priced,
                    isBuyer,
                    row.Reason,
                    books.Securities.Events.NameOf(row.Priced.Trade.Event)
                ),
            row => row.Ledger,
            new()
            {
                { "ledger", row => row.Ledger },
                { "side", row => row.IsBuyer ? "buyer" : "seller" },
                { Priced, row => row.Priced },
                { "type", row => row.Priced.Trade.Terms.Conditions.Type },
                { "reason", row => row.Reason },
                { "event_id", row => row.Event },
            }
        ) with
        {
            Subtotals =
            [
                new("ledger side currency isin", "quantity amount"),
                new("ledger side currency", "quantity amount"),
            ],
        };

    private static IEnumerable<(PostingContext Context, PricedTrade Priced, Cell Reason)> MadeTft(
        SecuritiesBook book,
        DateOnly date
    ) =>
        book
            .Novation.Exceptions.On(date)
            .Where(run => run.Item.Reason != ExceptionReason.NoPrice)
            .SelectMany(
                run => run.Item.Trades.Trades(),
                (run, trade) =>
                    (
                        run.Context,
                        PricedTrade.Of(trade, book.Register.Securities[trade.Terms.Isin]),
                        Cell.Code(run.Item.Reason)
                    )
            )
            .Concat(
                book.Events.Trades.On(date)
                    .Where(row => row.Item.Kind == EffectKind.TradeAllotted)
                    .Select(row => (row.Context, row.Item.After!, (Cell)"ALLOTTED"))
            );

    private sealed record Conversion(PricedTrade Priced, bool IsBuyer, Cell Reason, string? Event)
    {
        public LedgerId Ledger => IsBuyer ? Priced.Trade.Terms.Buyer : Priced.Trade.Terms.Seller;
    }
}
