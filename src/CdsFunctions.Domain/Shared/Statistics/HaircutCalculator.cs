using System.Collections.Immutable;

namespace CdsFunctions.Domain.Shared.Statistics;

/// <summary>
/// Calculates a security's liquidity class and equity haircut from its price history. A haircut is the fraction of
/// market value that does not count as collateral, because the price may fall before the house can sell.
/// </summary>
/// <remarks>
/// The haircut is the confidence factor × the standard deviation of daily returns × √holding period, and at most 1. For
/// example, a standard deviation of 2% and a holding period of 2 days give 2.33 × 0.02 × √2 = 0.065903, rounded up. The
/// method comes from CDS's procedures, sections 10.5 and 16.2.
/// </remarks>
public sealed class HaircutCalculator(SharedReferenceData sharedData)
{
    private const int VolumeDays = 20;
    private const int HaircutDecimals = 6;

    private readonly int leastPrices = sharedData.Get(RiskSettings.LeastPrices);
    private readonly (LiquidityClass Class, ImmutableArray<decimal> Terms)[] classes =
    [
        (LiquidityClass.High, sharedData.Get(RiskSettings.High)),
        (LiquidityClass.Normal, sharedData.Get(RiskSettings.Normal)),
        (LiquidityClass.Low, sharedData.Get(RiskSettings.Low)),
        (LiquidityClass.Illiquid, sharedData.Get(RiskSettings.Illiquid)),
    ];

    /// <summary>The number of standard deviations that a haircut or a value at risk covers.</summary>
    public double Confidence { get; } = (double)sharedData.Get(RiskSettings.Confidence);

    /// <summary>
    /// Assesses one security. The security takes the first liquidity class for which it has both enough volume and
    /// enough days traded. A security with too few prices, or that fits no class, gets a haircut of 100%.
    /// </summary>
    public Assessment Of(Isin isin, Returns? history)
    {
        if (history is null || history.Prices < leastPrices)
        {
            return new(isin, LiquidityClass.ShortHistory, history?.Prices ?? 0, 0, 0, 0, 0, 1);
        }

        var (recent, days) = (history.Volumes[^Math.Min(VolumeDays, history.Volumes.Count)..], history.Volumes.Count);
        var (volume, traded, sigma) = (
            recent.Sum(),
            history.Volumes.Count(day => day > 0),
            Returns.Sigma(history.Daily).Sigma
        );
        var (name, terms) = classes.FirstOrDefault(
            one => volume >= one.Terms[0] * recent.Count && traded * 100m >= one.Terms[1] * days,
            (LiquidityClass.Untraded, [0, 0, 0])
        );
        var haircut =
            name == LiquidityClass.Untraded ? 1 : Math.Min(Confidence * sigma * Math.Sqrt((double)terms[2]), 1);
        return new(
            isin,
            name,
            history.Prices,
            (double)volume / recent.Count,
            (double)traded / days,
            sigma,
            (int)terms[2],
            decimal.Round((decimal)haircut, HaircutDecimals, MidpointRounding.ToPositiveInfinity)
        );
    }
}
