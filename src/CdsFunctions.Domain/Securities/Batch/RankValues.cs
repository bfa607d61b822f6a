using CdsFunctions.Domain.Securities.Settlement;

namespace CdsFunctions.Domain.Securities.Batch;

/// <summary>
/// What settlement is worth, in millionths of a CAD. USD counts at the exchange rate, and a position by what is
/// received.
/// </summary>
internal sealed class RankValues(decimal usdRate)
{
    public const long PerDollar = 1_000_000;

    public long Of(TradeItem item) => Scale(item.Priced.Amount.Amount, item.Priced.Amount.Currency);

    /// <summary>For one share, or one dollar of face.</summary>
    public long Of(CnsQueue queue, PositionItem item) =>
        Math.Max(Scale(queue.Security.ValueOf(1, item.Price.Value), queue.Currency), 1);

    /// <summary>
    /// What was due and what has been chosen in each rank that had anything due. The bound is left for the caller.
    /// </summary>
    public IEnumerable<BatchResult> Of(Candidates candidates)
    {
        var totals = new (decimal Due, decimal Settled)[Enum.GetValues<Rank>().Length];
        candidates.Trades.ForEach(item => Add(item.Rank, Of(item), 1, item.Settles ? 1 : 0));
        foreach (var queue in candidates.Queues)
        {
            foreach (var item in queue.Receivers)
            {
                var boughtIn = item.UnderBuyIn - item.BuyInLeft;
                Add(Rank.BuyIns, Of(queue, item), item.UnderBuyIn, boughtIn);
                Add(queue.Rank, Of(queue, item), item.Size - item.UnderBuyIn, item.Settled - boughtIn);
            }
        }

        return totals
            .Index()
            .Where(total => total.Item.Due > 0)
            .Select(total => new BatchResult(
                (Rank)total.Index,
                Money.NearestHalfUp(total.Item.Due, Currency.CAD),
                Money.NearestHalfUp(total.Item.Settled, Currency.CAD),
                default
            ));

        void Add(Rank rank, decimal each, long due, long settled) =>
            totals[(int)rank] = (
                totals[(int)rank].Due + (due * each / PerDollar),
                totals[(int)rank].Settled + (settled * each / PerDollar)
            );
    }

    private long Scale(decimal amount, Currency currency) =>
        (long)Math.Min(decimal.Round(amount * (currency == Currency.USD ? usdRate : 1) * PerDollar), long.MaxValue / 4);
}
