namespace CdsFunctions.App.Optimising;

/// <summary>
/// The best answer if variables could take fractions, and what each constraint and variable is worth there.
/// </summary>
/// <param name="Prices">For each constraint, what one more unit of slack would add to the goal.</param>
/// <param name="ReducedCosts">For each variable, what one more unit would add, net of those prices.</param>
internal sealed record Relaxation(double[] Values, double[] Prices, double[] ReducedCosts, Int128 Bound)
{
    private const double Tolerance = 1e-6;

    // Far more than the rounding error of summing a few million doubles.
    private const double SummingError = 1e-9;

    public static Relaxation? Of(Subproblem part, Goal goal, Deadline deadline)
    {
        using var model = new LinearModel(part);
        model.Maximise(goal.Coefficients(part.Size));
        if (!model.TrySolve(deadline))
        {
            return null;
        }

        var prices = model.Prices();
        var (costs, bound) = BoundAt(prices, part, goal);
        return new(model.Values(), prices, costs, bound);
    }

    public static bool IsFractional(double value) => Math.Abs(value - Math.Round(value)) > Tolerance;

    public long[] Rounded() => Array.ConvertAll(Values, value => (long)Math.Round(value));

    /// <summary>
    /// Any prices at all give a true bound, by weak duality, so this one does not rest on the solver's tolerances.
    /// </summary>
    private static (double[] ReducedCosts, Int128 Bound) BoundAt(double[] prices, Subproblem part, Goal goal)
    {
        var costs = goal.Coefficients(part.Size);
        List<double> sums = [];
        foreach (var (row, price) in part.Programme.Constraints.Zip(prices))
        {
            Array.ForEach(row.Terms, term => costs[term.Variable] += price * term.Coefficient);
            sums.Add(-price * row.Least);
        }

        sums.AddRange(
            part.Programme.Bounds.Zip(costs, (bounds, cost) => cost * (cost > 0 ? bounds.Most : bounds.Least))
        );
        var magnitude =
            sums.Sum(Math.Abs)
            + (double)(
                part.Programme.Extreme(goal.Terms, least: false) - part.Programme.Extreme(goal.Terms, least: true)
            );
        return (costs, (Int128)Math.Floor(sums.Sum() + (magnitude * SummingError)));
    }
}
