namespace CdsFunctions.Domain.Securities.Positions.Trades;

public enum SettlementMode : byte
{
    /// <summary>Continuous net settlement.</summary>
    CNS = 0,

    /// <summary>Trade for trade.</summary>
    TFT = 1,

    /// <summary>Certificate-based: recorded, and never settled.</summary>
    CBS = 2,

    /// <summary>It settles as TFT does, but events and mergers leave it alone.</summary>
    SNS = 3,
}

/// <summary>The terms that nearly all the trades in a file share, which a batch therefore keeps once.</summary>
/// <param name="ValueDate">The type's default until the house has worked out a missing one.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct TradeConditions(
    DateOnly TradeDate,
    DateOnly ValueDate,
    Currency Currency,
    SettlementMode Mode,
    ShortCode Type,
    bool MandatoryCash
);

/// <summary>Everything about a trade but its identity.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct TradeTerms(
    Isin Isin,
    LedgerId Buyer,
    LedgerId Seller,
    long Quantity,
    long PriceNanos,
    TradeConditions Conditions
)
{
    public Price Price => Price.FromNanos(PriceNanos);

    public bool Involves(LedgerId ledger) => Buyer == ledger || Seller == ledger;
}
