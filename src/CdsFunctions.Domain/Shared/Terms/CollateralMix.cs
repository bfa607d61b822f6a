namespace CdsFunctions.Domain.Shared.Terms;

/// <summary>What some collateral is made of, in one currency. Its cash and its securities add up to what it counts for.</summary>
/// <param name="Securities">After haircuts.</param>
[MemoryPackable]
public sealed partial record CollateralMix(Money Cash, Money Securities, Money SecuritiesAtMarket)
{
    public CollateralMix And(CollateralMix other) =>
        new(Cash + other.Cash, Securities + other.Securities, SecuritiesAtMarket + other.SecuritiesAtMarket);

    /// <summary>A loss may have left the cash negative. That then comes off the securities.</summary>
    internal static CollateralMix FromTotals(decimal total, decimal cash, decimal market, Currency currency)
    {
        var inCash = Money.Truncated(Math.Max(cash, 0), currency);
        return new(inCash, Money.Truncated(Math.Max(total, 0), currency) - inCash, Money.Truncated(market, currency));
    }
}
