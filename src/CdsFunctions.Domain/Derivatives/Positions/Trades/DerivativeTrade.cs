namespace CdsFunctions.Domain.Derivatives.Positions.Trades;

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
