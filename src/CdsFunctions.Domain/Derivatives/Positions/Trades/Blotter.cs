namespace CdsFunctions.Domain.Derivatives.Positions.Trades;

[MemoryPackable]
public readonly partial record struct TradeIdentity(DateOnly Date, PartyId Sender, string Id)
    : IComparable<TradeIdentity>
{
    public int CompareTo(TradeIdentity other) =>
        (Date, Sender).CompareTo((other.Date, other.Sender)) is var order and not 0
            ? order
            : string.CompareOrdinal(Id, other.Id);
}

/// <param name="Terms">As corrected, if it has been.</param>
/// <param name="Closed">The shorts that the buyer closed with it, and the longs that the seller did.</param>
/// <param name="Original">As it was sent, if it has been corrected.</param>
[MemoryPackable]
public sealed partial record TakenTrade(
    DerivativeTrade Terms,
    Contracts Closed = default,
    DerivativeTrade? Original = null
);

[MemoryPackable]
public sealed partial record RejectedTrade(PartyId Sender, DerivativeTrade Trade, Refusal Reason);

/// <param name="Taken">Every trade that the house has taken.</param>
/// <param name="Early">Tomorrow's trades that arrived before tonight's calculation, in order of arrival.</param>
[MemoryPackable]
public sealed partial record Blotter(
    Table<TradeIdentity, TakenTrade> Taken,
    Table<long, TradeIdentity> Early,
    Journal<RejectedTrade> Rejected
)
{
    public static readonly Blotter Empty = new(new(), new(), Journal.Empty<RejectedTrade>());
}
