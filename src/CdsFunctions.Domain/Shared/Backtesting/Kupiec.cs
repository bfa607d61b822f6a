using MathNet.Numerics.Distributions;

namespace CdsFunctions.Domain.Shared.Backtesting;

/// <summary>Kupiec's test of whether losses exceed a requirement as often as the model expects.</summary>
public sealed record Kupiec(int Periods, int Exceeded, double Expected)
{
    public double LikelihoodRatio =>
        Math.Max(2 * (LogLikelihood((double)Exceeded / Periods) - LogLikelihood(Expected)), 0);

    /// <summary>The chance of a count this far from what is expected, either way, were the model right.</summary>
    public double PValue => 1 - ChiSquared.CDF(1, LikelihoodRatio);

    /// <summary>The test needs independent trials, so it takes holding periods that do not overlap.</summary>
    public static Kupiec Of(IReadOnlyList<Observation> days, double expected)
    {
        var (periods, exceeded) = (0, 0);
        for (var day = 0; day < days.Count; day += days[day].HoldingDays)
        {
            (periods, exceeded) = (periods + 1, exceeded + (days[day].IsExceeded ? 1 : 0));
        }

        return new(periods, exceeded, expected);
    }

    private double LogLikelihood(double rate) =>
        (Exceeded == 0 ? 0 : Exceeded * Math.Log(rate))
        + (Exceeded == Periods ? 0 : (Periods - Exceeded) * Math.Log(1 - rate));
}
