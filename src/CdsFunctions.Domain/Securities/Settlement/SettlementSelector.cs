using CdsFunctions.Domain.Securities.Ledgers.Depository;
using CdsFunctions.Domain.Securities.Limits;
using CdsFunctions.Domain.Securities.Positions.Trades;
using CdsFunctions.Domain.Securities.Settlement.BuyIns;

namespace CdsFunctions.Domain.Securities.Settlement;

/// <summary>
/// Chooses what settles one item at a time, each passing the three checks on what has been chosen before it.
/// </summary>
/// <param name="checksLimits">Off only to find what the securities alone would allow.</param>
internal sealed class SettlementSelector(
    SecuritiesBook book,
    Candidates candidates,
    ProvisionalBalances balances,
    bool checksLimits = true
)
{
    private readonly ILookup<(LedgerId, Isin), PositionItem> liable = candidates
        .Queues.Where(queue => queue.BuyingIn.Count > 0)
        .SelectMany(queue => queue.Deliverers)
        .ToLookup(item => (item.Key.Ledger, item.Key.Isin));

    private readonly HashSet<Isin> boughtIn = [.. book.BuyIns.Open.Rows().Select(row => row.Key.Isin)];

    public HashSet<Isin> Moved { get; } = [];

    /// <summary>The securities in which funds or ACV held something back.</summary>
    public HashSet<Isin> Limited { get; } = [];

    /// <summary>
    /// Every check that a TFT trade fails, with the side that fails it. The buyer pays, so only it can fail on funds.
    /// A pass stops at the first, and so does not value collateral for a trade that lacks securities.
    /// </summary>
    public static IEnumerable<(bool IsBuyer, Shortfall Shortfall)> Shortfalls(
        ProvisionalBalances balances,
        PricedTrade priced,
        long kept
    )
    {
        var (terms, amount) = (priced.Trade.Terms, priced.Amount);
        var securities = balances.SecuritiesShortfall(
            terms.Isin,
            LedgerAccount.General(terms.Seller),
            terms.Quantity,
            kept
        );
        if (securities is not null)
        {
            yield return (false, securities);
        }

        if (terms.Buyer == terms.Seller)
        {
            yield break;
        }

        if (balances[terms.Buyer].FundsShortfall(-amount) is { } funds)
        {
            yield return (true, funds);
        }

        if (balances.AcvShortfall(terms.Buyer, -amount, terms.Isin, terms.Quantity) is { } buyersAcv)
        {
            yield return (true, buyersAcv);
        }

        // What the seller does not hold, it cannot yet be said to lose.
        if (securities is null && balances.AcvShortfall(terms.Seller, amount, terms.Isin, -terms.Quantity) is { } acv)
        {
            yield return (false, acv);
        }
    }

    /// <summary>The most of a quantity that limits allow. What they allow, they also allow less of.</summary>
    public static long Largest(long wanted, Func<long, bool> allows)
    {
        if (wanted == 0 || allows(wanted))
        {
            return wanted;
        }

        var (allowed, refused) = (0L, wanted);
        while (refused - allowed > 1)
        {
            var middle = allowed + ((refused - allowed) / 2);
            (allowed, refused) = allows(middle) ? (middle, refused) : (allowed, middle);
        }

        return allowed;
    }

    /// <summary>Tries each candidate once, rank by rank. Returns whether anything was chosen.</summary>
    public bool TryEach()
    {
        var mandatory = candidates.Trades.TakeWhile(item => item.Rank < Rank.BuyIns).Count(TrySettle);
        var buyIns = candidates.Queues.Count(queue => queue.BuyingIn.Count > 0 && TrySettle(queue, forBuyIns: true));
        var positions = candidates.Queues.Count(queue => TrySettle(queue, forBuyIns: false));
        var others = candidates.Trades.SkipWhile(item => item.Rank < Rank.BuyIns).Count(TrySettle);
        return mandatory + buyIns + positions + others > 0;
    }

    /// <summary>A liable deliverer's securities go only to buy-in receivers.</summary>
    private long Kept(LedgerId ledger, Isin isin) =>
        boughtIn.Contains(isin)
            ? Liabilities.Of(book, ledger, isin) - liable[(ledger, isin)].Sum(item => item.UnderBuyIn - item.BuyInLeft)
            : 0;

    private long Deliverable(PositionItem item) =>
        Math.Max(
            balances.Held(item.Key.Isin, LedgerAccount.General(item.Key.Ledger))
                - (item.BuyInLeft > 0 ? 0 : Kept(item.Key.Ledger, item.Key.Isin)),
            0
        );

    private bool TrySettle(TradeItem item)
    {
        if (item.Settles)
        {
            return false;
        }

        var failed = Shortfalls(
                balances,
                item.Priced,
                item.Rank < Rank.BuyIns ? 0 : Kept(item.Terms.Seller, item.Terms.Isin)
            )
            .FirstOrDefault()
            .Shortfall;
        if (failed is not null)
        {
            if (failed.Check != Check.Securities)
            {
                Limited.Add(item.Terms.Isin);
            }

            return false;
        }

        item.Settles = true;
        balances.Receive(item);
        Moved.Add(item.Terms.Isin);
        return true;
    }

    /// <summary>
    /// The house never keeps securities: it takes from deliverers only what receivers can take from it.
    /// </summary>
    private bool TrySettle(CnsQueue queue, bool forBuyIns)
    {
        var isin = queue.Security.Isin;
        var offers = queue
            .Deliverers.Where(item => forBuyIns || item.BuyInLeft == 0)
            .OrderBy(item => item.BuyInLeft == 0)
            .Select(item => (Item: item, Most: Most(item, Math.Min(item.Size - item.Settled, Deliverable(item)))))
            .ToList();
        if (offers.TrueForAll(offer => offer.Most == 0))
        {
            return false;
        }

        var wants = (forBuyIns ? queue.BuyingIn : queue.Receivers).ConvertAll(item =>
            (Item: item, Most: Most(item, forBuyIns ? item.BuyInLeft : item.Size - item.Settled))
        );
        var total = Math.Min(offers.Sum(offer => offer.Most), wants.Sum(want => want.Most));
        foreach (var side in new[] { offers, wants })
        {
            var left = total;
            foreach (var (item, most) in side.TakeWhile(_ => left > 0))
            {
                var quantity = Math.Min(most, left);
                balances.Receive(item, quantity, item.AmountForMore(quantity));
                item.Settled += quantity;
                left -= quantity;
            }
        }

        if (total > 0)
        {
            Moved.Add(isin);
        }

        return total > 0;
    }

    private long Most(PositionItem item, long wanted)
    {
        var most = checksLimits ? Largest(wanted, Allows) : wanted;
        if (most < wanted)
        {
            Limited.Add(item.Key.Isin);
        }

        return most;

        bool Allows(long quantity) =>
            balances.LimitShortfall(item.Key.Ledger, item.AmountForMore(quantity), item.Key.Isin, item.Sign * quantity)
                is null;
    }
}
