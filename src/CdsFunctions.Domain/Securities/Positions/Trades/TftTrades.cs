using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Securities.Positions.Trades;

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct TftKey(Isin Isin, DateOnly ValueDate, long Number) : IComparable<TftKey>
{
    public static TftKey Of(Trade trade) => new(trade.Terms.Isin, trade.Terms.Conditions.ValueDate, trade.Number);

    public int CompareTo(TftKey other) =>
        (Isin, ValueDate, Number).CompareTo((other.Isin, other.ValueDate, other.Number));
}

/// <summary>A trade and what the buyer pays for it.</summary>
[MemoryPackable]
public sealed partial record PricedTrade(Trade Trade, Money Amount)
{
    /// <summary>Quantity × price ÷ units, to the nearest cent, halves up.</summary>
    public static PricedTrade Of(Trade trade, Security security) =>
        new(
            trade,
            Money.NearestHalfUp(
                trade.Amount ?? security.ValueOf(trade.Terms.Quantity, trade.Terms.Price.Value),
                trade.Terms.Conditions.Currency
            )
        );
}

/// <summary>The trades that settle one by one, between their own two sides.</summary>
[MemoryPackable]
public sealed partial record TftTrades(Table<TftKey, Trade> Unsettled, Journal<PricedTrade> Settled)
{
    public static readonly TftTrades Empty = new(new(), Journal.Empty<PricedTrade>());

    /// <summary>By value date, and then by arrival.</summary>
    public IEnumerable<Trade> In(Isin isin) =>
        Unsettled.From(new(isin, default, 0)).TakeWhile(row => row.Key.Isin == isin).Select(row => row.Value);

    internal TftTrades Add(IEnumerable<Trade> trades) => this with { Unsettled = Unsettled.WithAll(trades, TftKey.Of) };

    internal TftTrades Settle(PostingContext context, IReadOnlyCollection<PricedTrade> trades) =>
        new(Unsettled.WithoutAll(trades.Select(settled => TftKey.Of(settled.Trade))), Settled.Append(context, trades));
}
