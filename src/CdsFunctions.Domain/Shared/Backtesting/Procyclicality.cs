using MathNet.Numerics.Distributions;

namespace CdsFunctions.Domain.Shared.Backtesting;

/// <summary>
/// Measures how far and how fast a collateral requirement moves. A model is procyclical if it demands much more
/// collateral just when markets are under stress. A measure is null if it would divide by zero.
/// </summary>
/// <remarks>
/// For example, daily requirements of 4%, 5%, 8% and 6% have a peak-to-trough ratio of 2, and a largest rise of 1,
/// which is 100%.
/// </remarks>
/// <param name="PeakToTrough">The highest requirement divided by the lowest.</param>
/// <param name="RiseIn5">The largest rise within 5 business days, as a fraction of the starting requirement.</param>
/// <param name="RiseIn30">The largest rise within 30 business days, as a fraction of the starting requirement.</param>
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
