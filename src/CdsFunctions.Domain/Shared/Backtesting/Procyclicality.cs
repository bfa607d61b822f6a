using MathNet.Numerics.Distributions;

namespace CdsFunctions.Domain.Shared.Backtesting;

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
