using CdsFunctions.Domain.Securities.Positions.Trades;
using CdsFunctions.Domain.Securities.Settlement.BuyIns;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Securities.Settlement;

/// <summary>What may settle at a given time of day.</summary>
internal enum Window
{
    Closed,
    TftWithoutFunds,
    Tft,
    CnsAndTft,
}

/// <summary>Everything that may settle now if it passes the three checks, in order of priority.</summary>
internal sealed record Candidates(List<TradeItem> Trades, List<CnsQueue> Queues)
{
    public static Window WindowAt(SharedReferenceData sharedData, Moment at) =>
        sharedData.IsBetween(at, Settings.TftOpens, Settings.NightRun) ? Window.Tft
        : sharedData.IsBetween(at, Settings.StartOfDay, Settings.PaymentExchange) ? Window.CnsAndTft
        : sharedData.IsBetween(at, Settings.PaymentExchange, Settings.Close) ? Window.TftWithoutFunds
        : Window.Closed;

    public static Candidates Of(SecuritiesBook book, IEnumerable<Isin> isins, Window window, DateOnly today)
    {
        var securities = isins.Select(isin => book.Register.Securities[isin]).ToList();
        var moving = Array.FindAll(Enum.GetValues<Currency>(), currency =>
            book.SharedData.Calendar.Moves(currency, today)
        );
        var suspended = book.Register.Suspended.Keys().ToHashSet();
        var trades =
            from security in securities
            from trade in book.Tft.In(security.Isin).TakeWhile(trade => trade.Terms.Conditions.ValueDate <= today)
            let item = new TradeItem(PricedTrade.Of(trade, security))
            where item.Priced.Amount.IsZero || (window >= Window.Tft && moving.Contains(item.Priced.Amount.Currency))
            where !suspended.Contains(trade.Terms.Buyer) && !suspended.Contains(trade.Terms.Seller)
            orderby item.Rank, trade.Terms.Conditions.ValueDate, trade.Number
            select item;

        var inCns = new Lazy<HashSet<LedgerId>>(() =>
            [.. book.Register.Ledgers.Keys().Where(book.Register.UsesCns).Except(suspended)]
        );
        var underEvents = book.RestrictedSecurities(today);
        var queues =
            from currency in window == Window.CnsAndTft ? moving : []
            from security in securities
            where
                security.CnsEligible
                && !book.Register.Restricted.Contains(security.Isin)
                && !underEvents.Contains(security.Isin)
            select QueueOf(book, security, currency, inCns);
        return new([.. trades], [.. queues.Where(queue => queue.Deliverers.Count > 0 && queue.Receivers.Count > 0)]);
    }

    private static CnsQueue QueueOf(
        SecuritiesBook book,
        Security security,
        Currency currency,
        Lazy<HashSet<LedgerId>> inCns
    )
    {
        var buyIns = book.BuyIns.In(security.Isin, currency).ToDictionary(buyIn => buyIn.Position.Ledger);
        var liable = Liabilities
            .In(book, security.Isin, currency)
            .ToLookup(owed => owed.Deliverer, owed => owed.Quantity);
        var receivers = Side(1, ledger => buyIns.GetValueOrDefault(ledger).Quantity);
        var buyingIn = receivers.Where(item => item.UnderBuyIn > 0).OrderBy(item => buyIns[item.Key.Ledger].Number);
        return new(security, currency, Side(-1, ledger => liable[ledger].Sum()), receivers, [.. buyingIn]);

        List<PositionItem> Side(int sign, Func<LedgerId, long> underBuyIn) =>
            [
                .. book
                    .Positions.Queue(security.Isin, currency, sign)
                    .Where(row => inCns.Value.Contains(row.Key.Ledger))
                    .Select(row => new PositionItem(row.Key, row.Value, security, underBuyIn(row.Key.Ledger)))
                    .Where(item => item.Size > 0),
            ];
    }
}
