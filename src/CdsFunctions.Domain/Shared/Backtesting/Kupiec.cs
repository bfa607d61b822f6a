using MathNet.Numerics.Distributions;

namespace CdsFunctions.Domain.Shared.Backtesting;

/// <summary>
/// Kupiec's proportion-of-failures test: a statistical test of whether losses exceed a requirement as often as the risk
/// model expects.
/// </summary>
/// <remarks>
/// For example, 3 exceedances in 100 periods, where 1% was expected, give a likelihood ratio of 2.63 and a p-value of
/// 0.10. The model is not rejected at the usual level of 0.05.
/// </remarks>
/// <param name="Periods">The number of holding periods that were tested.</param>
/// <param name="Exceeded">The number of periods in which the loss exceeded the requirement.</param>
/// <param name="Expected">The fraction of periods in which the model expects an exceedance.</param>
public sealed record Kupiec(int Periods, int Exceeded, double Expected)
{
    /// <summary>The test statistic, which is zero when the observed rate equals the expected rate.</summary>
    public double LikelihoodRatio =>
        Math.Max(2 * (LogLikelihood((double)Exceeded / Periods) - LogLikelihood(Expected)), 0);

    /// <summary>
    /// The probability, if the model were right, of a count at least this far above or below the expected count.
    /// </summary>
    public double PValue => 1 - ChiSquared.CDF(1, LikelihoodRatio);

    /// <summary>
    /// Counts the exceedances in a series of daily observations. The test needs independent trials, so only holding
    /// periods that do not overlap are counted.
    /// </summary>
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
