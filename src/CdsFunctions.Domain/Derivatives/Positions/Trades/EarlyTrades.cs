using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Shared.Default;

namespace CdsFunctions.Domain.Derivatives.Positions.Trades;

/// <summary>Tomorrow's trades: guaranteed from their arrival, and booked after tonight's calculation.</summary>
internal static class EarlyTrades
{
    public static IEnumerable<(DerivativeTrade Trade, TradeSide Side)> Sides(DerivativesBook book) =>
        from identity in book.Trades.Early.Values()
        let trade = book.Trades.Taken[identity].Terms
        from side in trade.Sides()
        select (trade, side);

    /// <summary>
    /// The house takes the place of a side that has been closed out in a default, as it does for a position that has no
    /// taker. The defaulter has already borne the move from the trade's price to the close-out price.
    /// </summary>
    public static DerivativesBook Book(DerivativesBook book, PostingContext context)
    {
        var sent = book
            .Trades.Early.Values()
            .Select(identity => (identity, book.Trades.Taken[identity].Terms))
            .ToList();
        var booked = TradeEntry.Book(
            book with
            {
                Trades = book.Trades with { Early = new() },
            },
            sent.Select(row => KeyValuePair.Create(row.identity, Standing(book, row.Terms))),
            context
        );
        var taken = booked.Trades.Taken.Edit();
        List<string> alerts = [];
        foreach (var (identity, terms) in sent)
        {
            foreach (var _ in terms.Sides().Where(side => IsClosedOut(book, side)))
            {
                taken.Set(identity, taken.Find(identity)! with { Original = terms });
                alerts.Add(
                    $"The house has taken a defaulter's side of trade {terms.Id} in {terms.Series}, in its own account."
                );
            }
        }

        return (booked with { Trades = booked.Trades with { Taken = taken.ToTable() } }).Alert(context, alerts);
    }

    private static bool IsClosedOut(DerivativesBook book, TradeSide side) =>
        book.Defaults.Cases.Find(side.Account.Member) is { Stage: > DefaultStage.AwaitingPrices };

    private static DerivativeTrade Standing(DerivativesBook book, DerivativeTrade trade)
    {
        return trade with { Buyer = Successor(trade.Buyer), Seller = Successor(trade.Seller) };

        TradeSide Successor(TradeSide side) =>
            IsClosedOut(book, side) ? new(Listing.HouseAccount.Id, side.Side, Closes: false) : side;
    }
}
