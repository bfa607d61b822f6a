using MathNet.Numerics.Distributions;

namespace CdsFunctions.Domain.Risk.Backtesting;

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

/// <summary>How far and how fast a requirement moves. A figure is null where it would divide by zero.</summary>
/// <param name="RiseIn5">The largest rise within five business days, as a share of where it started.</param>
public sealed record Procyclicality(double? PeakToTrough, double? RiseIn5, double? RiseIn30)
{
    public static Procyclicality Of(IReadOnlyList<double> required)
    {
        return new(required.Min() > 0 ? required.Max() / required.Min() : null, RiseIn(5), RiseIn(30));

        double? RiseIn(int days) =>
            required
                .Select(
                    (start, day) => start > 0 ? (required.Skip(day).Take(days + 1).Max() / start) - 1 : (double?)null
                )
                .Max();
    }
}
