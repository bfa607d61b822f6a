using CdsFunctions.Domain.Securities.Settlement;

namespace CdsFunctions.Domain.Securities.Batch;

/// <summary>
/// Measures the value of settlements, which is what the batch maximises in each rank. Values are in millionths of a
/// Canadian dollar, and USD is converted at the exchange rate. Only the receiving side of a position is counted, so
/// that no delivery counts twice.
/// </summary>
/// <remarks>
/// For example, at a rate of 1.35 a trade for 100.00 USD has a value of 135,000,000. This measure is the house's own.
/// </remarks>
/// <param name="usdRate">The number of Canadian dollars for one US dollar.</param>
internal sealed class RankValues(decimal usdRate)
{
    public const long PerDollar = 1_000_000;

    /// <summary>Returns the value of settling a whole trade.</summary>
    public long Of(TradeItem item) => Scale(item.Priced.Amount.Amount, item.Priced.Amount.Currency);

    /// <summary>
    /// Returns the value of settling one share of a position, or one dollar of its face value. The result is at least
    /// 1, so that settling is always preferred to not settling.
    /// </summary>
    public long Of(CnsQueue queue, PositionItem item) =>
        Math.Max(Scale(queue.Security.ValueOf(1, item.Price.Value), queue.Currency), 1);

    /// <summary>
    /// Returns the value that was due and the value that has been chosen to settle, in CAD, for each rank that had
    /// anything due. The caller fills in each result's upper bound.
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
