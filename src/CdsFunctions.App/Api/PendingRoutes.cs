using CdsFunctions.App.Applying;
using CdsFunctions.App.Cycle;
using CdsFunctions.Domain.Securities;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Settlement;
using CdsFunctions.Domain.Securities.Trades;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace CdsFunctions.App.Api;

/// <summary>Why did it not settle? Each item is one obstacle to one trade or position.</summary>
public sealed class PendingRoutes(Gate gate, Appliers appliers, HouseClock clock)
{
    private static readonly Layout<(Trade Trade, Obstacle Obstacle)> Trades = new()
    {
        { Shared.TradeColumns, row => row.Trade },
        { Shared.ObstacleColumns, row => row.Obstacle },
    };

    private static readonly Layout<(PositionKey Key, Position Value, Obstacle Obstacle)> Positions = new()
    {
        { Shared.PositionColumns, row => row.Key },
        { "quantity", row => row.Value.Quantity },
        { Shared.ObstacleColumns, row => row.Obstacle },
    };

    [Function("get-pending-trades")]
    public Task<IResult> GetTradesAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "pending/trades")] HttpRequest request
    ) => ExplainAsync(request, (book, obstacles, caller, query) =>
        {
            var (id, ledger, isin) = (
                query.Text("trade_id"),
                query.Optional("ledger", Fields.Ledger),
                query.Optional("isin", Fields.Isin)
            );
            return Trades.Show(
                from trade in obstacles.Trades()
                where
                    book.PartiesTo(trade).Any(caller.ActsFor)
                    && (id ?? trade.Id) == trade.Id
                    && (isin ?? trade.Terms.Isin) == trade.Terms.Isin
                where ledger is null || ledger == trade.Terms.Buyer || ledger == trade.Terms.Seller
                from obstacle in obstacles.To(trade)
                select (trade, obstacle.SeenBy(caller, book))
            );
        });

    [Function("get-pending-positions")]
    public Task<IResult> GetPositionsAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "pending/positions")] HttpRequest request
    ) => ExplainAsync(request, (book, obstacles, caller, query) =>
        {
            var isin = query.Optional("isin", Fields.Isin);
            var inquiry = new PositionInquiry
            {
                Ledger = query.Optional("ledger", Fields.Ledger),
                IsinFrom = isin,
                IsinTo = isin,
            };
            return Positions.Show(
                from row in inquiry.Run(book, caller, today: default, after: null)
                where row.Key.IsOutstanding
                from obstacle in obstacles.To(row.Key, row.Value)
                select (row.Key, row.Value, obstacle)
            );
        });

    private Task<IResult> ExplainAsync(
        HttpRequest request,
        Func<SecuritiesBook, Obstacles, PartyId, Parameters, Sheet> explain
    ) => gate.ForPartyAsync(request, async caller =>
        {
            var query = Parameters.InQuery(request);
            var book = (SecuritiesBook)(await appliers.RootAsync(BookName.Securities)).Book;
            var sheet = explain(book, new(book, await clock.NowAsync()), caller, query);
            var paging = new Paging(request, query);
            query.RefuseOthers();
            return paging.PageByCount(sheet);
        });
}
