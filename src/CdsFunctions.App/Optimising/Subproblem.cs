using System.Numerics;
using CdsFunctions.Domain.Core.Optimisation;

namespace CdsFunctions.App.Optimising;

/// <summary>
/// The part of one objective that concerns one subproblem, with its coefficients divided by their greatest common
/// divisor.
/// </summary>
/// <param name="Factor">The divisor. Multiplying the goal's value by it gives the objective's own units.</param>
internal sealed record Goal(Term[] Terms, long Factor, bool BreaksTies)
{
    /// <summary>The upper bound on the goal, which is set once the goal has been optimised.</summary>
    public Int128 Bound { get; set; }

    public static Goal Of(IEnumerable<Term> terms, bool breaksTies)
    {
        var merged = terms
            .AggregateBy(term => term.Variable, 0L, (sum, term) => sum + term.Coefficient)
            .Where(sum => sum.Value != 0)
            .ToList();
        var factor = (long)
            merged.Aggregate(BigInteger.Zero, (common, sum) => BigInteger.GreatestCommonDivisor(common, sum.Value));
        return new([.. merged.Select(sum => new Term(sum.Key, sum.Value / factor))], factor, breaksTies);
    }

    /// <summary>Returns the goal's coefficient for every variable, with zero for a variable that it omits.</summary>
    public double[] Coefficients(int size)
    {
        var coefficients = new double[size];
        Array.ForEach(Terms, term => coefficients[term.Variable] = term.Coefficient);
        return coefficients;
    }
}

/// <summary>
/// An independent part of an integer programme: a set of variables that share no constraint with any variable outside
/// the set. The variables are renumbered from zero. The subproblem also holds the best values found for them.
/// </summary>
internal sealed class Subproblem
{
    /// <summary>For each of the subproblem's variables, its index in the whole programme.</summary>
    private readonly int[] variables;

    private Subproblem(
        IntegerProgramme whole,
        int[] variables,
        IEnumerable<Constraint> constraints,
        IEnumerable<Goal> goals
    )
    {
        this.variables = variables;
        Array.ForEach(variables, variable =>
            Programme.AddVariable(whole.Bounds[variable].Least, whole.Bounds[variable].Most, whole.Start[variable])
        );
        Values = [.. Programme.Start];
        Goals = [.. goals];
        Counted = [.. Goals.SelectMany(goal => goal.Terms, (_, term) => term.Variable)];
        var rows = constraints.ToList();
        IsInRange = rows.Select(row => row.Terms)
            .Concat(Goals.Select(goal => goal.Terms))
            .All(terms =>
                Programme.Extreme(terms, least: false) - Programme.Extreme(terms, least: true) < long.MaxValue / 4
            );
        Programme.Constraints.AddRange(IsInRange ? Presolve.Tighten(Programme, rows) : rows);
    }

    public IntegerProgramme Programme { get; } = new();

    public List<Goal> Goals { get; }

    /// <summary>
    /// The variables that appear in at least one goal. The values of the other variables, such as rounded amounts,
    /// follow from these.
    /// </summary>
    public HashSet<int> Counted { get; }

    public long[] Values { get; private set; }

    /// <summary>Whether any goal counts a variable that can exceed 1, such as the quantity of a CNS position.</summary>
    public bool HasQuantities => Counted.Any(variable => Programme.Bounds[variable].Most > 1);

    public int Size => variables.Length;

    /// <summary>
    /// Whether every sum fits in the 64-bit integers that the searches use. If not, the subproblem is not searched, and
    /// keeps its starting values.
    /// </summary>
    public bool IsInRange { get; }

    /// <summary>Splits a programme into as many independent subproblems as possible.</summary>
    public static IEnumerable<Subproblem> Split(IntegerProgramme whole)
    {
        var roots = RootsOf(whole);
        var members = Enumerable.Range(0, roots.Length).ToLookup(variable => roots[variable]);
        var places = new int[roots.Length];
        foreach (var (place, variable) in members.SelectMany(part => part.Index()))
        {
            places[variable] = place;
        }

        var constraints = whole.Constraints.ToLookup(
            row => roots[row.Terms[0].Variable],
            row => row with { Terms = Array.ConvertAll(row.Terms, Renumbered) }
        );
        var objectives = whole.Objectives.ConvertAll(objective =>
            (objective.BreaksTies, Terms: objective.Terms.ToLookup(term => roots[term.Variable], Renumbered))
        );
        return members.Select(part => new Subproblem(
            whole,
            [.. part],
            constraints[part.Key],
            objectives.Select(objective => Goal.Of(objective.Terms[part.Key], objective.BreaksTies))
        ));

        Term Renumbered(Term term) => term with { Variable = places[term.Variable] };
    }

    public IEnumerable<Goal> GoalsBefore(Goal goal) => Goals.TakeWhile(other => !ReferenceEquals(other, goal));

    /// <summary>Returns the goal and the goals after it, in order.</summary>
    public IEnumerable<Goal> GoalsFrom(Goal goal) => Goals.SkipWhile(other => !ReferenceEquals(other, goal));

    /// <summary>
    /// Records a goal's best solution and bound, and adds a constraint that stops later goals from lowering the value
    /// reached.
    /// </summary>
    public void Keep(Goal goal, Incumbent best)
    {
        (Values, goal.Bound) = (best.Values, best.Bound);
        if (IsInRange)
        {
            Programme.Require(goal.Terms, (long)best.Value);
        }
    }

    /// <summary>
    /// Writes the subproblem's values into the whole solution, and adds its bounds to the solution's.
    /// </summary>
    public void CopyTo(Solution solution)
    {
        foreach (var (variable, value) in variables.Zip(Values))
        {
            solution.Values[variable] = value;
        }

        foreach (var (index, goal) in Goals.Index())
        {
            solution.Bounds[index] += goal.Bound * goal.Factor;
        }
    }

    /// <summary>
    /// Groups the variables that constraints link, directly or indirectly, by the union-find algorithm. Returns, for
    /// each variable, the variable that represents its group.
    /// </summary>
    private static int[] RootsOf(IntegerProgramme whole)
    {
        var parents = Enumerable.Range(0, whole.Bounds.Count).ToArray();
        foreach (var row in whole.Constraints)
        {
            Array.ForEach(row.Terms, term => parents[Root(term.Variable)] = Root(row.Terms[0].Variable));
        }

        return [.. Enumerable.Range(0, parents.Length).Select(Root)];

        int Root(int variable)
        {
            while (parents[variable] != variable)
            {
                variable = parents[variable] = parents[parents[variable]];
            }

            return variable;
        }
    }
}
