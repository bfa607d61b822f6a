using CdsFunctions.Domain.Core.Optimisation;
using Linear = Google.OrTools.LinearSolver;

namespace CdsFunctions.App.Optimising;

/// <summary>
/// A part with fractions allowed. It takes and gives the part's own units, and scales them for the solver.
/// </summary>
internal sealed class LinearModel : IDisposable
{
    private readonly Linear.Solver solver;

    /// <summary>Each variable is measured by its range, so that a quantity weighs as a trade does.</summary>
    private readonly List<(Linear.Variable Variable, double Unit)> columns;
    private readonly List<(Constraint Row, Linear.Constraint Added, double Scale)> rows;
    private double goalScale = 1;

    /// <param name="isSolvedAgain">CLP is quicker from cold, and GLOP at going on from its last basis.</param>
    public LinearModel(Subproblem part, bool isSolvedAgain = false)
    {
        solver = Linear.Solver.CreateSolver(isSolvedAgain ? "GLOP" : "CLP");
        columns = part.Programme.Bounds.ConvertAll(bounds =>
        {
            var unit = Math.Max((double)bounds.Most - bounds.Least, 1);
            return (solver.MakeNumVar(bounds.Least / unit, bounds.Most / unit, ""), unit);
        });
        rows = part.Programme.Constraints.ConvertAll(row =>
        {
            var scale = row.Terms.Max(term => Math.Abs(term.Coefficient * columns[term.Variable].Unit));
            var added = solver.MakeConstraint(
                row.Least / scale,
                row.IsEquality ? row.Least / scale : double.PositiveInfinity
            );
            Array.ForEach(row.Terms, term =>
                added.SetCoefficient(
                    columns[term.Variable].Variable,
                    term.Coefficient * columns[term.Variable].Unit / scale
                )
            );
            return (row, added, scale);
        });
        if (isSolvedAgain)
        {
            // Presolving would throw the basis away.
            solver.SetSolverSpecificParametersAsString(
                "use_preprocessing:false use_dual_simplex:true allow_simplex_algorithm_change:true change_status_to_imprecise:false"
            );
        }
    }

    public void Maximise(double[] coefficients)
    {
        var objective = solver.Objective();
        goalScale = columns.Zip(coefficients, (column, coefficient) => Math.Abs(coefficient * column.Unit)).Max();
        foreach (var (column, coefficient) in columns.Zip(coefficients))
        {
            objective.SetCoefficient(column.Variable, coefficient * column.Unit / goalScale);
        }

        objective.SetMaximization();
    }

    /// <summary>
    /// Rewards a constraint for keeping to spare a fraction of its largest term, above what that slack is worth.
    /// </summary>
    public void PreferSlack(int row, double fraction, double price)
    {
        var slack = solver.MakeNumVar(0, fraction, "");
        rows[row].Added.SetCoefficient(slack, -1);
        solver.Objective().SetCoefficient(slack, 1 + (3 * price * rows[row].Scale / goalScale));
    }

    public void Bound(int variable, long least, long most) =>
        columns[variable].Variable.SetBounds(least / columns[variable].Unit, most / columns[variable].Unit);

    public bool TrySolve(Deadline deadline)
    {
        solver.SetTimeLimit(Math.Max((long)deadline.Left.TotalMilliseconds, 1));
        return solver.Solve() == Linear.Solver.ResultStatus.OPTIMAL;
    }

    public double[] Values() => [.. columns.Select(column => column.Variable.SolutionValue() * column.Unit)];

    public double[] Prices() =>
        [
            .. rows.Select(row =>
                -row.Added.DualValue() * goalScale / row.Scale is var price && row.Row.IsEquality
                    ? price
                    : Math.Max(price, 0)
            ),
        ];

    public void Dispose() => solver.Dispose();
}
