using CdsFunctions.App.Applying;
using CdsFunctions.App.Cycle;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Positions.Trades;
using CdsFunctions.Domain.Securities.Settlement;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Formats.Securities;

namespace CdsFunctions.App.Requests;

/// <summary>
/// Serves the requests that explain why trades and positions have not settled. Each item of a result is one obstacle to
/// one trade or position.
/// </summary>
public sealed class PendingRequests(Appliers appliers, HouseClock clock)
{
    public static readonly Parameter TradeId = new("trade_id", "The trade's id, as the trade's sender gave it");

    public static readonly Layout<(Trade Trade, Obstacle Obstacle)> Trades = new()
    {
        { SecuritiesReporting.TradeColumns, row => row.Trade },
        { SecuritiesReporting.ObstacleColumns, row => row.Obstacle },
    };

    public static readonly Layout<(PositionKey Key, Position Value, Obstacle Obstacle)> Positions = new()
    {
        { SecuritiesReporting.PositionColumns, row => row.Key },
        { "quantity", row => row.Value.Quantity },
        { SecuritiesReporting.ObstacleColumns, row => row.Obstacle },
    };

    public async Task<IEnumerable<(Trade Trade, Obstacle Obstacle)>> TradesAsync(PartyId caller, Parameters given)
    {
        var (id, ledger, isin) = (
            given.Text(TradeId),
            given.Optional(CommonParameters.Ledger),
            given.Optional(CommonParameters.Isin)
        );
        var (book, obstacles) = await ObstaclesAsync();
        return from trade in obstacles.Trades()
               where (id ?? trade.Id) == trade.Id && (isin ?? trade.Terms.Isin) == trade.Terms.Isin
               where book.PartiesTo(trade).Any(caller.ActsFor) && (ledger is not { } own || trade.Terms.Involves(own))
               from obstacle in obstacles.To(trade)
               select (trade, obstacle.SeenBy(caller, book));
    }

    public async Task<IEnumerable<(PositionKey Key, Position Value, Obstacle Obstacle)>> PositionsAsync(
        PartyId caller,
        Parameters given
    )
    {
        var isin = given.Optional(CommonParameters.Isin);
        var inquiry = new PositionInquiry
        {
            Ledger = given.Optional(CommonParameters.Ledger),
            IsinFrom = isin,
            IsinTo = isin,
        };
        var (book, obstacles) = await ObstaclesAsync();
        return from row in inquiry.Run(book, caller, today: default, after: null)
               where row.Key.IsOutstanding
               from obstacle in obstacles.To(row.Key, row.Value)
               select (row.Key, row.Value, obstacle);
    }

    private async Task<(SecuritiesBook Book, Obstacles Obstacles)> ObstaclesAsync()
    {
        var book = (SecuritiesBook)(await appliers.RootAsync(BookName.Securities)).Book;
        return (book, new(book, await clock.NowAsync()));
    }
}
