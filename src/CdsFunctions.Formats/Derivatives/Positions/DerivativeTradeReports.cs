using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Positions.Confirmations;
using CdsFunctions.Domain.Derivatives.Positions.Trades;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Formats.Reports;
using static CdsFunctions.Formats.Derivatives.DerivativesReporting;

namespace CdsFunctions.Formats.Derivatives.Positions;

/// <summary>
/// Reports on the day's trades in futures and options, including rejected trades and items that await confirmation.
/// </summary>
internal static class DerivativeTradeReports
{
    public static readonly Report OptionTransactions = Transactions("MT01", "Options daily transactions", Options);

    public static readonly Report FuturesTransactions = Transactions("MT51", "Futures daily transactions", Futures);

    public static readonly Report FuturesTradingSummary = OfMembers<(
        PartyId Member,
        SeriesId Series,
        Price? Price,
        long Bought,
        long Sold,
        long Volume
    )>(
        "MT54",
        "Futures trading summary",
        (book, date) =>
            from trade in Trades(book, date)
            where Futures(book.ListingOn(date).Series[trade.Item.Key.Series])
            group trade.Item by (trade.Item.Key.Series, trade.Item.Price) into level
            orderby level.Key.Series, level.Key.Price!.Value.Value
            let volume = level.Sum(side => Math.Max(side.Quantity, 0))
            from own in level.GroupBy(side => side.Key.Account.Member)
            select (
                own.Key,
                level.Key.Series,
                level.Key.Price,
                own.Sum(side => Math.Max(side.Quantity, 0)),
                own.Sum(side => Math.Max(-side.Quantity, 0)),
                volume
            ),
        row => row.Member,
        new()
        {
            { "member", row => row.Member },
            { "series", row => row.Series },
            { "price", row => row.Price },
            { "bought", row => row.Bought },
            { "sold", row => row.Sold },
            { "market_volume", row => row.Volume },
        }
    ) with
    {
        Subtotals = [new("member series", "bought sold")],
    };

    public static readonly Report Unconfirmed = new Report<(UnconfirmedItem Item, ItemTerms Terms, string Status)>(
        "MT10",
        "Unconfirmed items",
        StepNames.CalculateGcm,
        Readers.Members,
        (books, date) =>
            books
                .Derivatives.Unconfirmed.Lapsed.ItemsOn(date)
                .Select(item => (item, item.Proposal.Terms(), "lapsed"))
                .Concat(
                    books
                        .Derivatives.Unconfirmed.Waiting.Values()
                        .Where(item => item.Entered.Date == date)
                        .Select(item => (item, item.Proposal.Terms(), "waiting"))
                ),
        (_, row) => [row.Terms.Member, row.Item.Awaits],
        new()
        {
            { "item", row => row.Item.Number },
            { "kind", row => row.Terms.Kind },
            { "member", row => row.Terms.Member },
            { "awaits", row => row.Item.Awaits },
            { "series", row => row.Terms.Series?.Text },
            { "quantity", row => row.Terms.Quantity },
            { "price", row => row.Terms.Price },
            { "terms", row => row.Terms.Text },
            { "status", row => row.Status },
            { "time", row => row.Item.Entered.At },
        }
    );

    public static readonly Report RejectedTrades = new Report<(
        PostingContext Context,
        RejectedTrade Rejected,
        TradeSide Side,
        DerivativeTrade? Taken
    )>(
        "MT29",
        "Rejected trades, and how they were modified",
        StepNames.CalculateGcm,
        Readers.Members,
        (books, date) =>
            from row in books.Derivatives.Trades.Rejected.On(date)
            let taken = books
                .Derivatives.AtCloseOrNow(date)
                .Trades.Taken.Find(new(row.Item.Trade.Date, row.Item.Sender, row.Item.Trade.Id))
                ?.Terms
            from side in row.Item.Trade.Sides()
            select (
                row.Context,
                row.Item,
                side,
                taken?.Sides()[(int)side.Side].Account.Member == side.Account.Member ? taken : null
            ),
        (_, row) => [row.Side.Account.Member, row.Rejected.Sender],
        new()
        {
            { KeyColumns, row => new(row.Side.Account, row.Rejected.Trade.Series) },
            { "marketplace", row => row.Rejected.Sender },
            { "trade_id", row => row.Rejected.Trade.Id },
            { "trade_date", row => row.Rejected.Trade.Date },
            { "side", row => row.Side.Side == Side.Long ? "buy" : "sell" },
            { "quantity", row => row.Rejected.Trade.Quantity },
            { "price", row => row.Rejected.Trade.Price },
            { "code", row => row.Rejected.Reason.Code },
            { "column", row => row.Rejected.Reason.Column },
            { "taken_account", row => row.Taken?.Sides()[(int)row.Side.Side].Account.Name },
            { "taken_series", row => row.Taken?.Series.Text },
            { "taken_quantity", row => row.Taken?.Quantity },
            { "taken_price", row => row.Taken?.Price },
            { "time", row => row.Context.At },
        }
    );

    private static IEnumerable<(PostingContext Context, PositionActivity Item)> Trades(
        DerivativesBook book,
        DateOnly date
    ) => book.Positions.Activity.On(date).Where(row => row.Item.Kind == ActivityKind.Trade);

    private static Report Transactions(string code, string title, Func<Series, bool> wanted) =>
        OfPositions<(PostingContext Context, PositionActivity Item)>(
            code,
            title,
            wanted,
            Trades,
            row => row.Item.Key,
            new()
            {
                { "trade_id", row => row.Item.Item.Reference },
                { "side", row => BuyOrSell(row.Item.Item.Quantity) },
                { "quantity", row => Math.Abs(row.Item.Item.Quantity) },
                { "price", row => row.Item.Item.Price },
                { "closed", row => -Math.Min(Math.Min(row.Item.Item.Change.Longs, row.Item.Item.Change.Shorts), 0) },
                { "currency", row => row.Product.Currency },
                {
                    "premium",
                    row =>
                        Cell.Exact(
                            row.Series.IsOption
                                ? -row.Item.Item.Quantity * row.Item.Item.Price?.Value * row.Product.Multiplier
                                : null
                        )
                },
                { "time", row => row.Item.Context.At },
            }
        ) with
        {
            Subtotals = [new("member account currency", "quantity premium")],
        };
}
