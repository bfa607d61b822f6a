using System.Numerics;

namespace CdsFunctions.Domain.Shared.Statistics;

/// <summary>One position, and what it adds to a VaR.</summary>
/// <param name="Value">Signed, in CAD.</param>
/// <param name="HoldingDays">Zero where a haircut stands in, or there is no volume to close it with.</param>
/// <param name="Contribution">These add up to the VaR. One that hedges the others has a negative one.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PositionRisk(
    Isin Isin,
    long Quantity,
    double Value,
    Liquidity Class,
    float HoldingDays,
    double Contribution
);

/// <param name="Haircut">For a position that is neither diversified nor illiquid.</param>
public readonly record struct RiskInput(
    long Quantity,
    double Value,
    Assessment Assessment,
    Returns? History,
    double Haircut
);

public sealed record ValueAtRisk(double Diversified, double Undiversified, PositionRisk[] Positions)
{
    public static ValueAtRisk Of(IReadOnlyList<RiskInput> positions, double confidence)
    {
        // For each past day that they all have: signed value × that day's return × √holding period.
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

        // Its covariance with the whole, over the window that decides.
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

    // The ceiling only keeps it finite, should a setting let a security with no volume diversify.
    private static double Weight(RiskInput position) =>
        position.Value * Math.Sqrt(Math.Min(Holding(position), Returns.YearDays * 1e6));

    private static double Alone(RiskInput position, double confidence) =>
        Math.Abs(position.Value)
        * (
            position.Assessment.Class != Liquidity.Illiquid ? position.Haircut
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
