using CdsFunctions.Domain.Securities.Depository;
using CdsFunctions.Domain.Securities.Funds;
using CdsFunctions.Domain.Securities.Positions;

namespace CdsFunctions.Domain.Securities.Settlement;

/// <summary>Chooses what settles, against a running tally of general accounts, and then posts it all at once.</summary>
internal sealed class SettlementPlan(SecuritiesBook book, Candidates candidates)
{
    private readonly Dictionary<(LedgerId, Isin), long> deliverable = [];
    private readonly List<PricedTrade> trades = [];
    private readonly HashSet<long> tradeNumbers = [];

    /// <summary>Tries each candidate once, in order of priority. Returns the securities that moved.</summary>
    public HashSet<Isin> TryEach()
    {
        HashSet<Isin> moved = [];
        moved.UnionWith(candidates.MandatoryCash.Where(TrySettle).Select(due => due.Trade.Terms.Isin));
        moved.UnionWith(candidates.Cns.Where(TrySettle).Select(queue => queue.Security.Isin));
        moved.UnionWith(candidates.OtherTrades.Where(TrySettle).Select(due => due.Trade.Terms.Isin));
        return moved;
    }

    public Worked Post(Stamp stamp)
    {
        var house = LedgerAccount.General(LedgerId.House);
        var positions = new PositionEditor(book.Positions);
        List<Movement> movements = [];
        List<FundsPosting> postings = [];
        foreach (var queue in candidates.Cns)
        {
            foreach (var item in queue.Deliverers.Concat(queue.Receivers).Where(item => item.Settled > 0))
            {
                var (key, price) = (item.Key, item.Position.Price);
                var received = Math.Sign(item.Position.Quantity) * item.Settled;
                var own = LedgerAccount.General(key.Ledger);
                var (from, to) = received > 0 ? (house, own) : (own, house);
                var amount = Money.DebitUpCreditDown(-queue.Security.ValueOf(received, price.Value), key.Currency);
                positions.Add(key, -received, price, Activity.ST, stamp.Date);
                movements.Add(new(key.Isin, from, to, item.Settled, MovementReason.CnsSettlement));
                postings.Add(new(key.Ledger, LedgerId.House, amount, FundsReason.CnsSettlement, key.Isin));
            }
        }

        var summary = $"Settled {Wording.Count(movements.Count, "position")} and {Wording.Count(trades.Count, "TFT trade")}.";
        foreach (var ((number, _, _, terms), amount) in trades)
        {
            var (seller, buyer) = (LedgerAccount.General(terms.Seller), LedgerAccount.General(terms.Buyer));
            movements.Add(new(terms.Isin, seller, buyer, terms.Quantity, MovementReason.TftSettlement, number));
            postings.Add(new(terms.Seller, terms.Buyer, amount, FundsReason.TftSettlement, terms.Isin, Trade: number));
        }

        var settled = book with
        {
            Positions = positions.ToPositions(stamp),
            Tft = book.Tft.Settle(stamp, trades),
            Holdings = book.Holdings.Move(stamp, movements),
            Funds = book.Funds.Post(stamp, postings),
        };
        return new(settled, summary);
    }

    private bool TrySettle(PricedTrade due)
    {
        var terms = due.Trade.Terms;
        if (Deliverable(terms.Seller, terms.Isin) < terms.Quantity || !tradeNumbers.Add(due.Trade.Number))
        {
            return false;
        }

        Deliverable(terms.Seller, terms.Isin) -= terms.Quantity;
        Deliverable(terms.Buyer, terms.Isin) += terms.Quantity;
        trades.Add(due);
        return true;
    }

    /// <summary>The house never keeps securities: it takes from deliverers only what it hands to receivers.</summary>
    private bool TrySettle(CnsQueue queue)
    {
        var isin = queue.Security.Isin;
        var wanted = queue.Receivers.Sum(receiver => receiver.Unsettled);
        var taken = 0L;
        foreach (var deliverer in queue.Deliverers)
        {
            var quantity = Math.Min(Math.Min(deliverer.Unsettled, Deliverable(deliverer.Key.Ledger, isin)), wanted - taken);
            Deliverable(deliverer.Key.Ledger, isin) -= quantity;
            deliverer.Settled += quantity;
            taken += quantity;
        }

        var left = taken;
        foreach (var receiver in queue.Receivers.TakeWhile(_ => left > 0))
        {
            var quantity = Math.Min(receiver.Unsettled, left);
            Deliverable(receiver.Key.Ledger, isin) += quantity;
            receiver.Settled += quantity;
            left -= quantity;
        }

        return taken > 0;
    }

    private ref long Deliverable(LedgerId ledger, Isin isin)
    {
        ref var quantity = ref CollectionsMarshal.GetValueRefOrAddDefault(deliverable, (ledger, isin), out var known);
        if (!known)
        {
            quantity = book.Holdings.Deliverable(ledger, isin);
        }

        return ref quantity;
    }
}
