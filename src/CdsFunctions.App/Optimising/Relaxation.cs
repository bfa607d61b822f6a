using CdsFunctions.Domain.Optimisation;
using Linear = Google.OrTools.LinearSolver;

namespace CdsFunctions.App.Optimising;

/// <summary>The best answer if variables could take fractions, and what each constraint and variable is worth there.</summary>
/// <param name="Prices">For each constraint, what one more unit of slack would add to the goal.</param>
/// <param name="ReducedCosts">For each variable, what one more unit would add, net of those prices.</param>
internal sealed record Relaxation(double[] Values, double[] Prices, double[] ReducedCosts, Int128 Bound)
{
    private const double Tolerance = 1e-6;

    // Far more than the rounding error of summing a few million doubles.
    private const double SummingError = 1e-9;

    public static Relaxation? Of(Part part, Goal goal, Deadline deadline)
    {
        using var solver = Linear.Solver.CreateSolver("CLP");
        var variables = part.Programme.Bounds.ConvertAll(bounds => solver.MakeNumVar(bounds.Least, bounds.Most, ""));
        var rows = part.Programme.Constraints.ConvertAll(row =>
        {
            var scale = ScaleOf(row.Terms);
            var added = solver.MakeConstraint(row.Least / scale, row.IsEquality ? row.Least / scale : double.PositiveInfinity);
            Array.ForEach(row.Terms, term => added.SetCoefficient(variables[term.Variable], term.Coefficient / scale));
            return (Row: row, Added: added, Scale: scale);
        });
        var (objective, goalScale) = (solver.Objective(), ScaleOf(goal.Terms));
        Array.ForEach(goal.Terms, term => objective.SetCoefficient(variables[term.Variable], term.Coefficient / goalScale));
        objective.SetMaximization();
        solver.SetTimeLimit(Math.Max((long)deadline.Left.TotalMilliseconds, 1));
        if (solver.Solve() != Linear.Solver.ResultStatus.OPTIMAL)
        {
            return null;
        }

        double[] prices = [.. rows.Select(row => -row.Added.DualValue() * goalScale / row.Scale is var price && row.Row.IsEquality ? price : Math.Max(price, 0))];
        var (costs, bound) = BoundAt(prices, part, goal);
        return new([.. variables.Select(variable => variable.SolutionValue())], prices, costs, bound);
    }

    public bool IsFractional(int variable) => Math.Abs(Values[variable] - Math.Round(Values[variable])) > Tolerance;

    public long[] Rounded() => Array.ConvertAll(Values, value => (long)Math.Round(value));

    /// <summary>Large and small coefficients are brought to either side of one.</summary>
    private static double ScaleOf(Term[] terms) =>
        Math.Sqrt(terms.Max(term => Math.Abs((double)term.Coefficient)) * terms.Min(term => Math.Abs((double)term.Coefficient)));

    /// <summary>Any prices at all give a true bound, by weak duality, so this one does not rest on the solver's tolerances.</summary>
    private static (double[] ReducedCosts, Int128 Bound) BoundAt(double[] prices, Part part, Goal goal)
    {
        var costs = goal.Coefficients(part.Size);
        List<double> sums = [];
        foreach (var (row, price) in part.Programme.Constraints.Zip(prices))
        {
            Array.ForEach(row.Terms, term => costs[term.Variable] += price * term.Coefficient);
            sums.Add(-price * row.Least);
        }

        sums.AddRange(part.Programme.Bounds.Zip(costs, (bounds, cost) => cost * (cost > 0 ? bounds.Most : bounds.Least)));
        var magnitude = sums.Sum(Math.Abs) + (double)(part.Programme.Extreme(goal.Terms, least: false) - part.Programme.Extreme(goal.Terms, least: true));
        return (costs, (Int128)Math.Floor(sums.Sum() + (magnitude * SummingError)));
    }
}
