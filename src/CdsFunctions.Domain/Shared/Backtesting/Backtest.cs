using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Shared.Backtesting;

public enum Measure
{
    Haircut,
    VarLong,
    VarShort,
}

/// <summary>
/// What was required at a day's close, and what was then lost over the holding period, both as shares of the value.
/// </summary>
public sealed record Observation(DateOnly Date, double Required, double Loss, int HoldingDays)
{
    public bool IsExceeded => Loss > Required;
}

/// <summary>Runs the house's own haircut and VaR over past prices.</summary>
/// <param name="value">Of the position in each security, renewed each day.</param>
public sealed class Backtest(SharedReferenceData sharedData, double value)
{
    private readonly Assessor assessor = new(sharedData);
    private readonly int cycle = sharedData.Get(RiskSettings.Cycle);

    /// <summary>How often the model expects to be exceeded.</summary>
    public double Expected => 1 - MathNet.Numerics.Distributions.Normal.CDF(0, 1, assessor.Confidence);

    /// <summary>
    /// Several histories are a portfolio, of those that can be judged on each day. It has no haircut.
    /// </summary>
    public IEnumerable<(Measure Measure, Observation Observation)> Run(
        IReadOnlyList<DailyHistory> histories,
        DateOnly from,
        DateOnly to
    )
    {
        foreach (
            var day in histories
                .SelectMany(history => history.Days)
                .Where(day => day >= from && day <= to)
                .Distinct()
                .Order()
        )
        {
            var held = (
                from history in histories
                let position = history.PositionAt(day, value, assessor, cycle)
                where position is not null
                let holding = Horizon(position.Value)
                let move = history.ReturnAfter(day, holding)
                where move is not null
                select (History: history, Position: position.Value, Holding: holding, Move: move.Value)
            ).ToList();
            if (held is [])
            {
                continue;
            }

            if (histories.Count == 1 && held[0].Position.Assessment is var assessed)
            {
                var period = Math.Max(assessed.HoldingDays, 1);
                yield return (
                    Measure.Haircut,
                    new(day, (double)assessed.Haircut, -held[0].History.ReturnAfter(day, period)!.Value, period)
                );
            }

            var risk = ValueAtRisk.Of(held.ConvertAll(one => one.Position), assessor.Confidence);
            var asShort = new Observation(
                day,
                (risk.Diversified + risk.Undiversified) / (value * held.Count),
                held.Average(one => one.Move),
                held.Max(one => one.Holding)
            );
            yield return (Measure.VarLong, asShort with { Loss = -asShort.Loss });
            yield return (Measure.VarShort, asShort);
        }
    }

    /// <summary>With no volume there is no holding period of its own, so the class's stands in.</summary>
    private static int Horizon(RiskInput position) =>
        (int)
            Math.Clamp(
                position.Assessment.Volume > 0
                    ? position.Assessment.HoldingPeriod(position.Quantity)
                    : position.Assessment.HoldingDays,
                1,
                Math.Max(Returns.YearDays, position.Assessment.HoldingDays)
            );
}
