namespace CdsFunctions.Domain.Shared.Terms;

/// <summary>
/// A breakdown of collateral in one currency into cash and securities. The cash and the securities add up to the value
/// for which the collateral counts.
/// </summary>
/// <param name="Securities">The value of the securities after haircuts.</param>
/// <param name="SecuritiesAtMarket">The market value of the same securities, before haircuts.</param>
[MemoryPackable]
public sealed partial record CollateralMix(Money Cash, Money Securities, Money SecuritiesAtMarket)
{
    /// <summary>Adds two breakdowns that are in the same currency.</summary>
    public CollateralMix And(CollateralMix other) =>
        new(Cash + other.Cash, Securities + other.Securities, SecuritiesAtMarket + other.SecuritiesAtMarket);

    /// <summary>
    /// Builds a breakdown from the collateral's total value after haircuts, its cash, and its securities' market value.
    /// </summary>
    /// <remarks>
    /// A default's loss may have left the cash negative. The cash is then shown as zero, and the deficit reduces the
    /// securities. For example, a total of 70 with cash of -30 gives cash of 0 and securities of 70.
    /// </remarks>
    internal static CollateralMix FromTotals(decimal total, decimal cash, decimal market, Currency currency)
    {
        var inCash = Money.Truncated(Math.Max(cash, 0), currency);
        return new(inCash, Money.Truncated(Math.Max(total, 0), currency) - inCash, Money.Truncated(market, currency));
    }
}
