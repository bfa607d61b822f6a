namespace CdsFunctions.Domain.Core.Optimisation;

/// <summary>One term of a linear sum: a coefficient multiplied by a variable.</summary>
/// <param name="Variable">The variable's index in its programme.</param>
public readonly record struct Term(int Variable, long Coefficient);

/// <summary>
/// A linear constraint. The sum of the terms must be at least <paramref name="Least"/>, or must equal that number if
/// <paramref name="IsEquality"/> is true.
/// </summary>
public sealed record Constraint(Term[] Terms, long Least, bool IsEquality = false)
{
    public bool Holds(long[] values) =>
        IntegerProgramme.Sum(Terms, values) is var sum && (IsEquality ? sum == Least : sum >= Least);
}

/// <summary>A linear sum to maximise, without lowering the value of any earlier objective in the programme.</summary>
/// <param name="BreaksTies">
/// True if the objective only chooses among solutions that are otherwise equally good. Such an objective is the first
/// to be given up when time is short.
/// </param>
public sealed record Objective(Term[] Terms, bool BreaksTies = false);

/// <summary>
/// An optimisation problem in whole numbers: variables with bounds, linear constraints, and objectives in order of
/// priority. All arithmetic on the problem is exact.
/// </summary>
/// <remarks>
/// Batch net settlement is stated in this form. For example, a ledger that can pay 100 for two trades that cost 60 and
/// 50 has the variables x and y, each 0 or 1, and the constraint -60x - 50y ≥ -100. Maximising 60x + 50y settles the
/// first trade alone. See docs/internals/solver.md.
/// </remarks>
public sealed class IntegerProgramme
{
    /// <summary>The least and greatest value of each variable, inclusive.</summary>
    public List<(long Least, long Most)> Bounds { get; } = [];

    public List<Constraint> Constraints { get; } = [];

    public List<Objective> Objectives { get; } = [];

    /// <summary>
    /// A value for each variable, which together meet every constraint. The solver falls back on these values if it
    /// finds no better solution.
    /// </summary>
    public List<long> Start { get; } = [];

    public static Int128 Sum(IEnumerable<Term> terms, IReadOnlyList<long> values)
    {
        Int128 sum = 0;
        foreach (var (variable, coefficient) in terms)
        {
            sum += Math.BigMul(coefficient, values[variable]);
        }

        return sum;
    }

    /// <summary>Returns whether the values satisfy every bound and every constraint, in exact arithmetic.</summary>
    public bool Admits(long[] values) =>
        values.Length == Bounds.Count
        && Bounds.Zip(values).All(pair => pair.Second >= pair.First.Least && pair.Second <= pair.First.Most)
        && Constraints.TrueForAll(constraint => constraint.Holds(values));

    /// <summary>Adds a variable with its bounds and its starting value, and returns the variable's index.</summary>
    public int AddVariable(long least, long most, long start)
    {
        Bounds.Add((least, most));
        Start.Add(start);
        return Bounds.Count - 1;
    }

    /// <summary>
    /// Adds a variable that cannot exceed (constant + sum of terms) ÷ divisor, rounded down, and cannot exceed the
    /// ceiling. Returns the variable's index. Such a variable expresses a rounded or capped amount in linear
    /// constraints.
    /// </summary>
    public int AddAtMost(long constant, Term[] terms, long divisor, long ceiling = long.MaxValue)
    {
        var variable = AddVariable(
            Value(Extreme(terms, least: true)),
            Value(Extreme(terms, least: false)),
            Value(Sum(terms, Start))
        );
        Require([.. terms, new(variable, -divisor)], -constant);
        return variable;

        long Value(Int128 sum)
        {
            var (quotient, remainder) = Int128.DivRem(constant + sum, divisor);
            return (long)Int128.Min(remainder < 0 ? quotient - 1 : quotient, ceiling);
        }
    }

    /// <summary>
    /// Adds the constraint that the sum of the terms is at least, or exactly, <paramref name="least"/>. An inequality
    /// that no values within the bounds could violate is left out, which lets the solver split the programme into small
    /// independent subproblems.
    /// </summary>
    public void Require(IEnumerable<Term> terms, long least, bool isEquality = false)
    {
        Term[] merged =
        [
            .. terms
                .AggregateBy(term => term.Variable, 0L, (sum, term) => sum + term.Coefficient)
                .Where(sum => sum.Value != 0)
                .Select(sum => new Term(sum.Key, sum.Value)),
        ];
        if (merged.Length > 0 && (isEquality || Extreme(merged, least: true) < least))
        {
            Constraints.Add(new(merged, least, isEquality));
        }
    }

    /// <summary>
    /// Returns the least value that a sum can take within the variables' bounds, or the greatest value if
    /// <paramref name="least"/> is false.
    /// </summary>
    public Int128 Extreme(IEnumerable<Term> terms, bool least) =>
        terms.Aggregate(Int128.Zero, (sum, term) =>
            sum
            + Math.BigMul(
                term.Coefficient,
                term.Coefficient > 0 == least ? Bounds[term.Variable].Least : Bounds[term.Variable].Most
            )
        );
}

/// <summary>
/// A solver's result for an <see cref="IntegerProgramme"/>. The result is stored with the step that asked for it, so
/// that the step can be verified without solving again.
/// </summary>
/// <param name="Values">The value of each variable.</param>
/// <param name="Bounds">
/// For each objective, an upper bound: a value that the objective cannot exceed while the earlier objectives keep the
/// values that they reached.
/// </param>
[MemoryPackable]
public sealed partial record Solution(long[] Values, Int128[] Bounds);

/// <summary>
/// Solves an <see cref="IntegerProgramme"/>. A solver reads the clock and may use floating point, so its results can
/// vary. The rules therefore take the solver as a parameter, and check every solution that it returns.
/// </summary>
public interface ISolver
{
    /// <summary>
    /// Returns the best solution found within the time budget. The solution is never worse than
    /// <see cref="IntegerProgramme.Start"/>.
    /// </summary>
    Solution Solve(IntegerProgramme programme, TimeSpan budget);
}
