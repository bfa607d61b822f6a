using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Reference;

namespace CdsFunctions.Domain.Securities.Settlement;

/// <summary>What may settle at a given time of day.</summary>
internal enum Window
{
    Closed,
    TftWithoutFunds,
    Tft,
    CnsAndTft,
}

/// <summary>An outstanding position that may settle, and how much of it a pass has settled so far.</summary>
internal sealed class CnsItem(PositionKey key, Position position)
{
    public PositionKey Key => key;

    public Position Position => position;

    public long Settled { get; set; }

    public long Unsettled => Math.Abs(position.Quantity) - Settled;
}

/// <summary>The two sides of one security and currency, each in the order in which it is served.</summary>
internal sealed record CnsQueue(Security Security, Currency Currency, List<CnsItem> Deliverers, List<CnsItem> Receivers);

/// <summary>Everything on the agenda that may settle now, in order of priority.</summary>
internal sealed record Candidates(List<PricedTrade> MandatoryCash, List<CnsQueue> Cns, List<PricedTrade> OtherTrades)
{
    public static Candidates Of(SecuritiesBook book, Agenda agenda, Window window, DateOnly today)
    {
        var securities = agenda.In(book).Select(isin => book.Register.Securities[isin]).ToList();
        var trades = securities
            .SelectMany(security => DueTrades(book, security, today))
            .Where(due => due.Amount.IsZero || (window >= Window.Tft && book.Charter.Calendar.Moves(due.Amount.Currency, today)))
            .OrderBy(due => (due.Trade.Terms.Conditions.ValueDate, due.Trade.Number))
            .ToLookup(due => due.Trade.Terms.Conditions.MandatoryCash);
        var queues = window == Window.CnsAndTft ? securities.SelectMany(security => Queues(book, security, today)) : [];
        return new(
            [.. trades[true].OrderBy(due => due.Amount.Currency != Currency.USD)],
            [.. queues.OrderBy(queue => queue.Currency != Currency.CAD)],
            [.. trades[false]]);
    }

    /// <summary>A TFT trade settles whole, on or after its value date, for its value to the nearest cent.</summary>
    private static IEnumerable<PricedTrade> DueTrades(SecuritiesBook book, Security security, DateOnly today) =>
        book.Tft.In(security.Isin)
            .TakeWhile(trade => trade.Terms.Conditions.ValueDate <= today)
            .Select(trade => new PricedTrade(
                trade,
                Money.NearestHalfUp(security.ValueOf(trade.Terms.Quantity, trade.Terms.Price.Value), trade.Terms.Conditions.Currency)));

    /// <summary>The position outstanding longest goes first, then the smaller one, then the lower ledger code.</summary>
    private static IEnumerable<CnsQueue> Queues(SecuritiesBook book, Security security, DateOnly today) =>
        book.Positions.In(security.Isin)
            .Where(row => security.CnsEligible && row.Key.IsOutstanding && !row.Value.Held && book.Register.UsesCns(row.Key.Ledger))
            .OrderBy(row => (row.Value.Since, Math.Abs(row.Value.Quantity), row.Key.Ledger))
            .GroupBy(row => row.Key.Currency, row => new CnsItem(row.Key, row.Value))
            .Where(items => book.Charter.Calendar.Moves(items.Key, today))
            .Select(items => new CnsQueue(
                security,
                items.Key,
                [.. items.Where(item => item.Position.Quantity < 0)],
                [.. items.Where(item => item.Position.Quantity > 0)]));
}
