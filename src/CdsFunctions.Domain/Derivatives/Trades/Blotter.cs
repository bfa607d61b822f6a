using CdsFunctions.Domain.Derivatives.Positions;

namespace CdsFunctions.Domain.Derivatives.Trades;

/// <param name="Closes">Whether it first reduces the other side of a gross account.</param>
[MemoryPackable]
public readonly partial record struct TradeSide(AccountId Account, Side Side, bool Closes);

[MemoryPackable]
public sealed partial record DerivativeTrade(
    string Id,
    DateOnly Date,
    SeriesId Series,
    long Quantity,
    Price Price,
    TradeSide Buyer,
    TradeSide Seller
)
{
    /// <summary>The buyer's side first.</summary>
    public TradeSide[] Sides() => [Buyer, Seller];
}

[MemoryPackable]
public readonly partial record struct TradeIdentity(DateOnly Date, PartyId Sender, string Id)
    : IComparable<TradeIdentity>
{
    public int CompareTo(TradeIdentity other) =>
        (Date, Sender).CompareTo((other.Date, other.Sender)) is var order and not 0
            ? order
            : string.CompareOrdinal(Id, other.Id);
}

/// <param name="Taken">Every trade that the house has taken.</param>
/// <param name="Early">Tomorrow's trades that arrived before tonight's calculation, in order of arrival.</param>
[MemoryPackable]
public sealed partial record Blotter(Table<TradeIdentity, DerivativeTrade> Taken, Table<long, DerivativeTrade> Early)
{
    public static readonly Blotter Empty = new(new(), new());
}
