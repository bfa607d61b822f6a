namespace CdsFunctions.Domain.Core.Optimisation;

public readonly record struct Term(int Variable, long Coefficient);

/// <summary>The sum of the terms must be at least <paramref name="Least"/>, or exactly that.</summary>
public sealed record Constraint(Term[] Terms, long Least, bool IsEquality = false)
{
    public bool Holds(long[] values) =>
        IntegerProgramme.Sum(Terms, values) is var sum && (IsEquality ? sum == Least : sum >= Least);
}

/// <summary>A sum to make as great as it can be, without lowering those before it.</summary>
/// <param name="BreaksTies">
/// It only chooses among answers that are equally good, and is the first thing to give up for time.
/// </param>
public sealed record Objective(Term[] Terms, bool BreaksTies = false);

/// <summary>
/// Whole numbers within bounds, linear constraints, and objectives in order of rank. All of it is exact.
/// </summary>
public sealed class IntegerProgramme
{
    public List<(long Least, long Most)> Bounds { get; } = [];

    public List<Constraint> Constraints { get; } = [];

    public List<Objective> Objectives { get; } = [];

    /// <summary>Values that meet every constraint, to fall back on.</summary>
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

    /// <summary>Whether the values keep every bound and constraint, exactly.</summary>
    public bool Admits(long[] values) =>
        values.Length == Bounds.Count
        && Bounds.Zip(values).All(pair => pair.Second >= pair.First.Least && pair.Second <= pair.First.Most)
        && Constraints.TrueForAll(constraint => constraint.Holds(values));

    public int AddVariable(long least, long most, long start)
    {
        Bounds.Add((least, most));
        Start.Add(start);
        return Bounds.Count - 1;
    }

    /// <summary>
    /// Adds a variable that is at most (constant + terms) ÷ divisor, rounded down, and at most the ceiling.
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
    /// One that nothing within the bounds could break is left out, which is what lets a problem fall into small parts.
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

    /// <summary>The least or the greatest that a sum can be within the bounds.</summary>
    public Int128 Extreme(IEnumerable<Term> terms, bool least) =>
        terms.Aggregate(Int128.Zero, (sum, term) =>
            sum
            + Math.BigMul(
                term.Coefficient,
                term.Coefficient > 0 == least ? Bounds[term.Variable].Least : Bounds[term.Variable].Most
            )
        );
}

/// <param name="Bounds">
/// For each objective, a figure that it cannot pass while those before it keep the values that they reached.
/// </param>
[MemoryPackable]
public sealed partial record Solution(long[] Values, Int128[] Bounds);

/// <summary>
/// It watches a clock and may use floating point, so it is handed in, and what it answers is checked again.
/// </summary>
public interface ISolver
{
    /// <summary>The best answer found in the time. It is never worse than the start.</summary>
    Solution Solve(IntegerProgramme programme, TimeSpan budget);
}
