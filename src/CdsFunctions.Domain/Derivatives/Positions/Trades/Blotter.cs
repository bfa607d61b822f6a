namespace CdsFunctions.Domain.Derivatives.Positions.Trades;

/// <summary>
/// Identifies a trade in futures or options. A trade id needs to be unique only for one sender and one trade date.
/// </summary>
[MemoryPackable]
public readonly partial record struct TradeIdentity(DateOnly Date, PartyId Sender, string Id)
    : IComparable<TradeIdentity>
{
    public int CompareTo(TradeIdentity other) =>
        (Date, Sender).CompareTo((other.Date, other.Sender)) is var order and not 0
            ? order
            : string.CompareOrdinal(Id, other.Id);
}

/// <summary>A trade that the house has accepted.</summary>
/// <param name="Terms">The trade's current terms, including any correction.</param>
/// <param name="Closed">
/// The existing contracts that the trade closed: the buyer's shorts and the seller's longs.
/// </param>
/// <param name="Original">
/// The trade as it was sent, if it has since been corrected or the house has taken a defaulter's side. Otherwise null.
/// </param>
[MemoryPackable]
public sealed partial record TakenTrade(
    DerivativeTrade Terms,
    Contracts Closed = default,
    DerivativeTrade? Original = null
);

/// <summary>A trade that the house refused, with the reason, kept for reports.</summary>
[MemoryPackable]
public sealed partial record RejectedTrade(PartyId Sender, DerivativeTrade Trade, Refusal Reason);

/// <summary>The stored record of trades in futures and options.</summary>
/// <param name="Taken">Every trade that the house has accepted.</param>
/// <param name="Early">
/// The trades for the next business day that arrived before tonight's calculation, in order of arrival. These trades
/// are not yet in any position.
/// </param>
[MemoryPackable]
public sealed partial record Blotter(
    Table<TradeIdentity, TakenTrade> Taken,
    Table<long, TradeIdentity> Early,
    Journal<RejectedTrade> Rejected
)
{
    public static readonly Blotter Empty = new(new(), new(), Journal.Empty<RejectedTrade>());
}
