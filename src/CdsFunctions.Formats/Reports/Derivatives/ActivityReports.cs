using CdsFunctions.Domain.Derivatives.Margin.Settlement;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Positions.Confirmations;
using CdsFunctions.Domain.Derivatives.Positions.Trades;
using CdsFunctions.Domain.Derivatives.Reference;
using static CdsFunctions.Formats.Reports.DerivativesReporting;

namespace CdsFunctions.Formats.Reports;

/// <summary>The day's trades and adjustments, and how they led from one close to the next.</summary>
internal static class ActivityReports
{
    private static readonly ActivityKind[] Adjusting =
    [
        ActivityKind.Reversal,
        ActivityKind.Correction,
        ActivityKind.Close,
        ActivityKind.Reopen,
        ActivityKind.TransferOut,
        ActivityKind.TransferIn,
        ActivityKind.Offset,
        ActivityKind.Declaration,
        ActivityKind.Porting,
        ActivityKind.CloseOut,
    ];

    public static readonly Report[] All =
    [
        Transactions("MT01", "Options daily transactions", Options),
        Transactions("MT51", "Futures daily transactions", Futures),
        Adjustments("MT03", "Options and cash adjustments", Options),
        Adjustments("MT53", "Futures and cash adjustments", Futures),
        Adjustments("MX02", "Adjustments to expiring options", Options, onlyExpiring: true),
        Adjustments(
            "MX12",
            "Adjustments to expiring options on futures",
            series => series.Future is not null,
            onlyExpiring: true
        ),
        Consolidated(
            "MT05",
            "Options consolidated activity, with sub-accounts included in their accounts",
            Options,
            account => account.Main
        ),
        Consolidated("MT06", "Options sub-account consolidated activity", Options, account =>
            account.Parent is null ? null : account.Id
        ),
        Consolidated("MT99", "Futures consolidated activity in detail", Futures, account => account.Id),
        Consolidated("MT66", "Futures sub-account consolidated activity", Futures, account =>
            account.Parent is null ? null : account.Id
        ),
        OfMembers<(PartyId Member, SeriesId Series, Price? Price, long Bought, long Sold, long Volume)>(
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
        },
        new Report<(UnconfirmedItem Item, ItemTerms Terms, string Status)>(
            "MT10",
            "Unconfirmed items",
            StepNames.CalculateGcm,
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
        ),
        new Report<(PostingContext Context, RejectedTrade Rejected, TradeSide Side, DerivativeTrade? Taken)>(
            "MT29",
            "Rejected trades, and how they were modified",
            StepNames.CalculateGcm,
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
        ),
    ];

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

    private static Report Adjustments(
        string code,
        string title,
        Func<Series, bool> wanted,
        bool onlyExpiring = false
    ) =>
        OfPositions<(PostingContext Context, AccountSeries Key, PositionActivity? Change, CashItem? Cash)>(
            code,
            title,
            wanted,
            (book, date) =>
                book
                    .Positions.Activity.On(date)
                    .Where(row => Adjusting.Contains(row.Item.Kind))
                    .Select(row => (row.Context, row.Item.Key, (PositionActivity?)row.Item, (CashItem?)null))
                    .Concat(
                        book.Settlement.Cash.On(date)
                            .Where(row => row.Item.Kind == CashKind.Adjustment)
                            .Select(row =>
                                (
                                    row.Context,
                                    Key: row.Item.Position!.Value,
                                    (PositionActivity?)null,
                                    (CashItem?)row.Item
                                )
                            )
                    )
                    .Where(row =>
                        !onlyExpiring
                        || book.ListingOn(date).Series[row.Key.Series].ExpiresBy(date, book.SharedData.Calendar)
                    ),
            row => row.Key,
            new()
            {
                { "adjustment", row => row.Item.Change is { } change ? Cell.Word(change.Kind) : "cash" },
                { ContractColumns("change_"), row => row.Item.Change?.Change ?? default },
                { "price", row => row.Item.Change?.Price },
                { "amount", row => Cell.Maybe(row.Item.Cash?.Amount) },
                { "currency", row => row.Item.Cash?.Amount.Currency ?? row.Product.Currency },
                { "reference", row => row.Item.Change?.Reference ?? row.Item.Cash?.Reason },
                { "time", row => row.Item.Context.At },
            }
        );

    /// <param name="shownAs">The account under which an account's figures go, or null to leave them out.</param>
    private static Report Consolidated(
        string code,
        string title,
        Func<Series, bool> wanted,
        Func<Account, AccountId?> shownAs
    ) =>
        OfPositions<PositionDay>(
            code,
            title,
            wanted,
            (book, date) => PositionDay.On(book.AtClose(date), date, shownAs),
            day => day.Key,
            new()
            {
                { ContractColumns("opening_"), row => row.Item.Closing - row.Item.Change(_ => true) },
                { "bought", row => row.Item.Traded(1) },
                { "sold", row => row.Item.Traded(-1) },
                { ContractColumns("traded_"), row => row.Item.Change(kind => kind == ActivityKind.Trade) },
                { ContractColumns("adjusted_"), row => row.Item.Change(Adjusting.Contains) },
                {
                    ContractColumns("exercised_"),
                    row =>
                        row.Item.Change(kind =>
                            kind is not (ActivityKind.Trade or ActivityKind.Expiry) && !Adjusting.Contains(kind)
                        )
                },
                { ContractColumns("expired_"), row => row.Item.Change(kind => kind == ActivityKind.Expiry) },
                { ContractColumns(), row => row.Item.Closing },
                { "price", row => row.Item.Price },
                { "currency", row => row.Product.Currency },
                {
                    "gains_losses",
                    row => Money.Sum(row.Item.Paid(CashKind.Gain, CashKind.Final), row.Product.Currency)
                },
                { "premiums", row => Money.Sum(row.Item.Paid(CashKind.Premium), row.Product.Currency) },
            }
        ) with
        {
            Subtotals =
            [
                new("member account currency", "gains_losses premiums"),
                new("member currency", "gains_losses premiums"),
            ],
        };

    private sealed record PositionDay(
        AccountSeries Key,
        Contracts Closing,
        Price? Price,
        IEnumerable<PositionActivity> Activity,
        IEnumerable<CashItem> Cash
    )
    {
        public static IEnumerable<PositionDay> On(
            DerivativesBook closed,
            DateOnly date,
            Func<Account, AccountId?> shownAs
        )
        {
            var held = closed.Positions.Open.Rows().ToLookup(row => Shown(row.Key), row => row.Value.Contracts);
            var activity = closed
                .Positions.Activity.ItemsFor(date, closed.SharedData.Calendar)
                .ToLookup(row => Shown(row.Key));
            var cash = closed
                .Settlement.Cash.ItemsFor(date, closed.SharedData.Calendar)
                .Where(item => item.Position is not null)
                .ToLookup(item => Shown(item.Position!.Value));
            return held.Select(rows => rows.Key)
                .Union(activity.Select(rows => rows.Key))
                .OfType<AccountSeries>()
                .Select(key => new PositionDay(
                    key,
                    held[key].Aggregate(default(Contracts), (sum, more) => sum + more),
                    closed.Prices.Fixed.TryGet(key.Series, out var price) ? price : null,
                    activity[key],
                    cash[key]
                ));

            AccountSeries? Shown(AccountSeries key) =>
                shownAs(closed.Listing.AccountOf(key.Account)) is { } account ? key with { Account = account } : null;
        }

        public Contracts Change(Func<ActivityKind, bool> counts) =>
            Activity.Where(row => counts(row.Kind)).Aggregate(default(Contracts), (sum, row) => sum + row.Change);

        public long Traded(int sign) =>
            Activity.Where(row => row.Kind == ActivityKind.Trade).Sum(row => Math.Max(sign * row.Quantity, 0));

        public IEnumerable<Money> Paid(params CashKind[] kinds) =>
            Cash.Where(item => kinds.Contains(item.Kind)).Select(item => item.Amount);
    }
}
