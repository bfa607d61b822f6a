namespace CdsFunctions.Domain.Derivatives.Positions.Trades;

/// <summary>The buyer's or the seller's side of a trade in futures or options.</summary>
/// <param name="Closes">
/// Whether this side is a closing trade. In a gross account, a closing trade first reduces the opposite side of the
/// position.
/// </param>
[MemoryPackable]
public readonly partial record struct TradeSide(AccountId Account, Side Side, bool Closes);

/// <summary>A trade in a future or an option, between two members' accounts.</summary>
/// <param name="Quantity">The number of contracts.</param>
/// <param name="Price">The future's price or the option's premium, before the multiplier is applied.</param>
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
    /// <summary>Returns both sides of the trade, with the buyer's side first.</summary>
    public TradeSide[] Sides() => [Buyer, Seller];
}
