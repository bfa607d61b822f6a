using System.Collections.Immutable;

namespace CdsFunctions.Domain.Shared.Statistics;

public sealed class Assessor(SharedReferenceData sharedData)
{
    private const int VolumeDays = 20;
    private const int HaircutDecimals = 6;

    private readonly int leastPrices = sharedData.Get(RiskSettings.LeastPrices);
    private readonly (Liquidity Class, ImmutableArray<decimal> Terms)[] classes =
    [
        (Liquidity.High, sharedData.Get(RiskSettings.High)),
        (Liquidity.Normal, sharedData.Get(RiskSettings.Normal)),
        (Liquidity.Low, sharedData.Get(RiskSettings.Low)),
        (Liquidity.Illiquid, sharedData.Get(RiskSettings.Illiquid)),
    ];

    public double Confidence { get; } = (double)sharedData.Get(RiskSettings.Confidence);

    /// <summary>A security takes the first class whose two tests it passes.</summary>
    public Assessment Of(Isin isin, Returns? history)
    {
        if (history is null || history.Prices < leastPrices)
        {
            return new(isin, Liquidity.ShortHistory, history?.Prices ?? 0, 0, 0, 0, 0, 1);
        }

        var (recent, days) = (history.Volumes[^Math.Min(VolumeDays, history.Volumes.Count)..], history.Volumes.Count);
        var (volume, traded, sigma) = (
            recent.Sum(),
            history.Volumes.Count(day => day > 0),
            Returns.Sigma(history.Daily).Sigma
        );
        var (name, terms) = classes.FirstOrDefault(
            one => volume >= one.Terms[0] * recent.Count && traded * 100m >= one.Terms[1] * days,
            (Liquidity.Untraded, [0, 0, 0])
        );
        var haircut = name == Liquidity.Untraded ? 1 : Math.Min(Confidence * sigma * Math.Sqrt((double)terms[2]), 1);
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
