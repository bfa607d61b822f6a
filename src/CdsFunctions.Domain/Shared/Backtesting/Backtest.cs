using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Shared.Backtesting;

/// <summary>The risk figure that a backtest compares with actual losses.</summary>
public enum Measure
{
    /// <summary>The security's haircut, compared with the fall in its price.</summary>
    Haircut,

    /// <summary>The value at risk of a long position, which loses when prices fall.</summary>
    VarLong,

    /// <summary>The value at risk of a short position, which loses when prices rise.</summary>
    VarShort,
}

/// <summary>
/// One day of a backtest: what the model required at that day's close, and what was actually lost afterwards.
/// </summary>
/// <param name="Required">The haircut or value at risk, as a fraction of the position's value: 0.05 is 5%.</param>
/// <param name="Loss">
/// The loss over the following holding period, as a fraction of the position's value. A gain is negative.
/// </param>
/// <param name="HoldingDays">The length of the holding period, in business days.</param>
public sealed record Observation(DateOnly Date, double Required, double Loss, int HoldingDays)
{
    public bool IsExceeded => Loss > Required;
}

/// <summary>
/// Tests the house's risk model against history. For each past day, the backtest runs the house's own code for haircuts
/// and value at risk (VaR) on the prices known by then, and compares each figure with the loss that followed.
/// </summary>
/// <remarks>
/// For example, a haircut of 6.59% is exceeded if the price falls from 10.00 to 9.30 over the holding period, which is
/// a loss of 7%. The method of the test is the house's own.
/// </remarks>
/// <param name="value">
/// The value of the position in each security. The position is reset to this value each day.
/// </param>
public sealed class Backtest(SharedReferenceData sharedData, double value)
{
    private readonly HaircutCalculator assessor = new(sharedData);
    private readonly int cycle = sharedData.Get(RiskSettings.Cycle);

    /// <summary>
    /// The fraction of days on which the model expects the loss to exceed the requirement. The fraction is 0.0099 at
    /// the default confidence of 2.33 standard deviations.
    /// </summary>
    public double Expected => 1 - MathNet.Numerics.Distributions.Normal.CDF(0, 1, assessor.Confidence);

    /// <summary>
    /// Returns the observations for each business day from <paramref name="from"/> to <paramref name="to"/>.
    /// </summary>
    /// <remarks>
    /// Several histories are tested as one portfolio, which on each day holds the securities that have enough prices
    /// before and after that day. A portfolio has observations of VaR only, because a haircut belongs to a single
    /// security.
    /// </remarks>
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

    /// <summary>
    /// Returns the number of days over which a position's loss is measured, which is the position's holding period,
    /// limited to a year or to its class's period if that is longer. A security with no volume has no finite holding
    /// period, so the period of its liquidity class is used.
    /// </summary>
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
