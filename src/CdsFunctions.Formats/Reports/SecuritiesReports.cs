using CdsFunctions.Domain.Securities;
using CdsFunctions.Domain.Securities.Depository;
using CdsFunctions.Domain.Securities.Funds;
using CdsFunctions.Domain.Securities.Netting;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Settlement;
using CdsFunctions.Domain.Securities.Trades;

namespace CdsFunctions.Formats.Reports;

public static class SecuritiesReports
{
    /// <summary>Shared by the position inquiry and the report at the close.</summary>
    public static readonly Layout<(PositionKey Key, Position Value)> Positions = new()
    {
        { "ledger", row => row.Key.Ledger },
        { "isin", row => row.Key.Isin },
        { "currency", row => row.Key.Currency },
        { "value_date", row => row.Key.ValueDateIfAny },
        { "quantity", row => row.Value.Quantity },
        { "price", row => row.Value.Price },
        { "indicator", row => !row.Key.IsOutstanding ? null : row.Value.Held ? "N" : "Y" },
        { "outstanding_since", row => row.Key.IsOutstanding ? row.Value.Since : (DateOnly?)null },
    };

    internal static readonly Report[] All =
    [
        new Report<(PositionKey Key, Position Value)>(
            "cns-positions",
            "CNS positions at the close",
            StepNames.Close,
            (books, date) => (books.Securities.Positions.AtClose.Find(date)?.Rows() ?? []).ByLedger(row => row.Key.Ledger),
            (books, row) => [books.OwnerOf(row.Key.Ledger)],
            Positions),

        new Report<(HoldingKey Key, long Quantity)>(
            "holdings",
            "Holdings at the close",
            StepNames.Close,
            (books, date) => (books.Securities.Holdings.AtClose.Find(date)?.Rows() ?? [])
                .Where(row => row.Key.Ledger != LedgerId.Outside)
                .OrderBy(row => (row.Key.Ledger, row.Key.Place.Account)),
            (books, row) => [books.OwnerOf(row.Key.Ledger)],
            new()
            {
                { "ledger", row => row.Key.Ledger },
                { "account", row => row.Key.Place.Account },
                { "isin", row => row.Key.Isin },
                { "quantity", row => row.Quantity },
            }),

        new Report<FundsPosting>(
            "payments",
            "Payments at the payment exchange",
            StepNames.ExchangePayments,
            (books, date) => books.Securities.Funds.Postings.ItemsOn(date).Where(posting => posting.Reason == FundsReason.Payment),
            (books, posting) => [books.OwnerOf(posting.Ledger)],
            new()
            {
                { "ledger", posting => posting.Ledger },
                { "currency", posting => posting.Amount.Currency },
                { "amount", posting => -posting.Amount },
            }),

        new Report<(Stamp Stamp, PricedTrade Item)>(
            "settled-trades",
            "TFT trades settled",
            StepNames.Close,
            (books, date) => books.Securities.Tft.Settled.On(date),
            (books, row) => books.PartiesTo(row.Item.Trade),
            [
                .. TradeColumns<(Stamp Stamp, PricedTrade Item)>(row => row.Item.Trade),
                ("amount", row => row.Item.Amount),
                ("time", row => row.Stamp.At),
            ]),

        new Report<Mark>(
            "000229",
            "Marks on trades and positions",
            StepNames.Close,
            (books, date) => Marks(books.Securities, date),
            (books, mark) => [books.OwnerOf(mark.Position.Ledger)],
            new()
            {
                { "ledger", mark => mark.Position.Ledger },
                { "isin", mark => mark.Position.Isin },
                { "currency", mark => mark.Position.Currency },
                { "kind", mark => mark.Trade is not null ? "trade" : mark.Position.IsOutstanding ? "outstanding" : "value-dated" },
                { "value_date", mark => mark.Position.ValueDateIfAny },
                { "trade_id", mark => mark.Trade },
                { "quantity_marked", mark => mark.Basis.Quantity },
                { "previous_price", mark => mark.Basis.From },
                { "price", mark => mark.Basis.To },
                { "amount", mark => mark.Amount },
                { "time", mark => mark.At },
            })
        {
            IsTradeLevel = true,
        },

        Updates("000227", "Updates to outstanding positions", outstanding: true),
        Updates("000394", "Updates to value-dated positions", outstanding: false),

        new Report<(Trade Trade, ExceptionReason Reason)>(
            "000300",
            "CNS exceptions",
            StepNames.Close,
            (books, date) => books.Securities.Novation.Exceptions.ItemsOn(date)
                .SelectMany(excepted => excepted.Trades.Trades(), (excepted, trade) => (Trade: trade, excepted.Reason))
                .GroupBy(row => row.Trade.Number, (_, runs) => runs.Last())
                .OrderBy(row => (row.Trade.Terms.Isin, row.Trade.Number)),
            (books, row) => books.PartiesTo(row.Trade),
            [.. TradeColumns<(Trade Trade, ExceptionReason Reason)>(row => row.Trade), ("reason", row => Cell.Code(row.Reason))]),
    ];

    /// <summary>There are few ledgers and many rows, so grouping is much quicker than sorting. Rows keep their order.</summary>
    private static IEnumerable<T> ByLedger<T>(this IEnumerable<T> rows, Func<T, LedgerId> ledger) =>
        rows.GroupBy(ledger).OrderBy(group => group.Key).SelectMany(group => group);

    private static PartyId OwnerOf(this Books books, LedgerId ledger) => books.Securities.Register.OwnerOf(ledger);

    private static PartyId[] PartiesTo(this Books books, Trade trade) =>
        [trade.Sender, books.OwnerOf(trade.Terms.Buyer), books.OwnerOf(trade.Terms.Seller)];

    private static Layout<T> TradeColumns<T>(Func<T, Trade> trade) => new()
    {
        { "trade_id", row => trade(row).Id },
        { "sender", row => trade(row).Sender },
        { "trade_date", row => trade(row).Terms.Conditions.TradeDate },
        { "value_date", row => trade(row).Terms.Conditions.ValueDate },
        { "isin", row => trade(row).Terms.Isin },
        { "currency", row => trade(row).Terms.Conditions.Currency },
        { "quantity", row => trade(row).Terms.Quantity },
        { "price", row => trade(row).Terms.Price },
        { "buyer", row => trade(row).Terms.Buyer },
        { "seller", row => trade(row).Terms.Seller },
    };

    private static Report<(Stamp Stamp, PositionUpdate Item)> Updates(string code, string title, bool outstanding) => new(
        code,
        title,
        StepNames.Close,
        (books, date) => books.Securities.Positions.Updates.On(date)
            .Where(row => row.Item.Key.IsOutstanding == outstanding)
            .OrderBy(row => (row.Item.Key.Ledger, row.Item.Key.Currency, row.Item.Key.ValueDate, row.Item.Key.Isin)),
        (books, row) => [books.OwnerOf(row.Item.Key.Ledger)],
        [
            ("ledger", row => row.Item.Key.Ledger),
            ("isin", row => row.Item.Key.Isin),
            ("currency", row => row.Item.Key.Currency),
            .. outstanding ? [] : new Layout<(Stamp Stamp, PositionUpdate Item)> { { "value_date", row => row.Item.Key.ValueDate } },
            ("activity", row => row.Item.Activity.ToString()),
            ("quantity", row => row.Item.Change),
            ("balance", row => row.Item.Balance),
            ("price", row => row.Item.Price),
            ("time", row => row.Stamp.At),
        ])
    {
        FirstAfter = StepNames.StartOfDay,
    };

    private static IEnumerable<Mark> Marks(SecuritiesBook book, DateOnly date)
    {
        foreach (var (stamp, mark) in book.Positions.Marks.On(date))
        {
            yield return new(stamp.At, mark.Key, null, (mark.Quantity, mark.From, mark.To), mark.Amount);
        }

        foreach (var (stamp, novation) in book.Novation.Novations.On(date))
        {
            foreach (var ((_, _, id, terms), price, amount) in novation.Marked())
            {
                var buyer = new PositionKey(terms.Isin, terms.Conditions.Currency, terms.Conditions.ValueDate, terms.Buyer);
                yield return new(stamp.At, buyer, id, (terms.Quantity, terms.Price, price), amount);
                yield return new(stamp.At, buyer with { Ledger = terms.Seller }, id, (-terms.Quantity, terms.Price, price), -amount);
            }
        }
    }

    private sealed record Mark(Moment At, PositionKey Position, string? Trade, (long Quantity, Price From, Price To) Basis, Money Amount);
}
