using System.Numerics;

namespace CdsFunctions.Domain.Shared.Statistics;

/// <summary>One position, and the amount that it adds to a portfolio's value at risk (VaR).</summary>
/// <remarks>
/// This struct is stored as its raw bytes, so its layout cannot change. See docs/internals/stored-format.md.
/// </remarks>
/// <param name="Value">
/// The position's value in CAD: positive for a position to receive, and negative for one to deliver.
/// </param>
/// <param name="HoldingDays">
/// The number of days needed to close the position. Zero if the security has no volume, or has too short a history to
/// be assessed, so that a haircut is used instead.
/// </param>
/// <param name="Contribution">
/// The position's part of the VaR, in CAD. The contributions of all positions add up to the VaR. A position that hedges
/// the others has a negative contribution.
/// </param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PositionRisk(
    Isin Isin,
    long Quantity,
    double Value,
    LiquidityClass Class,
    float HoldingDays,
    double Contribution
);

/// <summary>One position, with the data that is needed to calculate its value at risk.</summary>
/// <param name="Value">
/// The position's value in CAD: positive for a position to receive, and negative for one to deliver.
/// </param>
/// <param name="History">The security's returns, which must be present if the security diversifies.</param>
/// <param name="Haircut">
/// The fraction of the value that is at risk. Used only if the security has too short a history, or trades too seldom,
/// to have one of the four liquidity classes.
/// </param>
public readonly record struct RiskInput(
    long Quantity,
    double Value,
    Assessment Assessment,
    Returns? History,
    double Haircut
);

/// <summary>
/// A portfolio's value at risk (VaR): the loss that the portfolio should only rarely exceed in the time needed to close
/// its positions. The VaR is the sum of a diversified part and an undiversified part, both in CAD.
/// </summary>
/// <remarks>
/// For example, a single position worth 100,000 in a liquid share, whose daily returns have a standard deviation of 2%
/// and whose holding period is 2 days, has a VaR of 2.33 × 2% × √2 × 100,000, or about 6,590. The method comes from
/// CDS's procedures, section 16.3.
/// </remarks>
/// <param name="Diversified">
/// The VaR of the positions in liquid securities, taken together so that they can offset one another.
/// </param>
/// <param name="Undiversified">The sum of the risks of all other positions, each taken alone.</param>
public sealed record ValueAtRisk(double Diversified, double Undiversified, PositionRisk[] Positions)
{
    /// <summary>Calculates the VaR of the positions, and each position's contribution to it.</summary>
    /// <param name="confidence">The number of standard deviations that the VaR covers.</param>
    public static ValueAtRisk Of(IReadOnlyList<RiskInput> positions, double confidence)
    {
        // Builds the diversified positions' combined gain on each past day for which all of them have a return. Each
        // position adds its signed value × that day's return × √holding period.
        var days = positions
            .Where(one => one.Assessment.Diversifies)
            .Select(one => one.History!.Daily.Count)
            .DefaultIfEmpty()
            .Min();
        var series = new double[days];
        foreach (var position in positions.Where(one => one.Assessment.Diversifies))
        {
            AddScaled(series, position.History!.Daily.AsSpan()[^days..], Weight(position));
        }

        var (sigma, window) = Returns.Sigma(series);
        var mean = window == 0 ? 0 : series[^window..].Average();
        var deviations = Array.ConvertAll(series[^window..], gain => gain - mean);
        var risks = positions
            .Select(position => new PositionRisk(
                position.Assessment.Isin,
                position.Quantity,
                position.Value,
                position.Assessment.Class,
                Holding(position) is var holding && double.IsFinite(holding) ? (float)holding : 0,
                position.Assessment.Diversifies ? Share(position) : Alone(position, confidence)
            ))
            .ToArray();
        return new(
            confidence * sigma,
            risks.Where((_, index) => !positions[index].Assessment.Diversifies).Sum(risk => risk.Contribution),
            risks
        );

        // A position's contribution is proportional to its covariance with the whole portfolio, over the window that
        // gave the largest standard deviation.
        double Share(RiskInput position) =>
            sigma == 0
                ? 0
                : confidence
                    * Weight(position)
                    * Dot(position.History!.Daily.AsSpan()[^window..], deviations)
                    / (window - 1)
                    / sigma;
    }

    private static double Holding(RiskInput position) =>
        position.Quantity == 0 ? position.Assessment.HoldingDays : position.Assessment.HoldingPeriod(position.Quantity);

    /// <summary>
    /// Returns the position's signed value × √holding period. The upper limit on the period only keeps the result
    /// finite, in case the settings let a security with no volume diversify.
    /// </summary>
    private static double Weight(RiskInput position) =>
        position.Value * Math.Sqrt(Math.Min(Holding(position), Returns.YearDays * 1e6));

    /// <summary>
    /// Returns the risk of a position that does not diversify. An illiquid position uses the haircut formula with its
    /// own holding period, up to its whole value. Any other position uses its security's haircut.
    /// </summary>
    private static double Alone(RiskInput position, double confidence) =>
        Math.Abs(position.Value)
        * (
            position.Assessment.Class != LiquidityClass.Illiquid ? position.Haircut
            : Holding(position) is var days && double.IsFinite(days)
                ? Math.Min(confidence * position.Assessment.Sigma * Math.Sqrt(days), 1)
            : 1
        );

    private static void AddScaled(Span<double> sums, ReadOnlySpan<double> values, double scale)
    {
        var index = 0;
        for (; index + Vector<double>.Count <= sums.Length; index += Vector<double>.Count)
        {
            (new Vector<double>(sums[index..]) + (new Vector<double>(values[index..]) * scale)).CopyTo(sums[index..]);
        }

        for (; index < sums.Length; index++)
        {
            sums[index] += values[index] * scale;
        }
    }

    private static double Dot(ReadOnlySpan<double> left, ReadOnlySpan<double> right)
    {
        var (sums, index) = (Vector<double>.Zero, 0);
        for (; index + Vector<double>.Count <= left.Length; index += Vector<double>.Count)
        {
            sums += new Vector<double>(left[index..]) * new Vector<double>(right[index..]);
        }

        var sum = Vector.Sum(sums);
        for (; index < left.Length; index++)
        {
            sum += left[index] * right[index];
        }

        return sum;
    }
}
