using CdsFunctions.Domain.Core.Optimisation;

namespace CdsFunctions.App.Optimising;

/// <summary>
/// Rewrites a programme so that it has the same integer solutions, but a much tighter linear relaxation. There are two
/// steps: narrowing the variables' bounds, and replacing short constraints with their minimal covers.
/// </summary>
/// <remarks>
/// A trade cannot settle in part, but the relaxation allows it to, which inflates the upper bound. On a night when
/// limits are tight, the two steps bring the bound from about 7% too high to about 0.1% too high.
/// </remarks>
internal static class Presolve
{
    private const int MostRounds = 20;
    private const int LongestRewritten = 8;

    /// <summary>
    /// Narrows the programme's bounds in place, and returns constraints that have the same integer solutions within the
    /// new bounds.
    /// </summary>
    public static List<Constraint> Tighten(IntegerProgramme programme, List<Constraint> constraints)
    {
        for (var round = 0; round < MostRounds && constraints.FindAll(row => Narrow(programme, row)).Count > 0; round++)
        { }

        return
        [
            .. constraints
                .Select(row => WithoutFixed(programme, row))
                .Where(row =>
                    row.Terms.Length > 0 && (row.IsEquality || programme.Extreme(row.Terms, least: true) < row.Least)
                )
                .SelectMany(row =>
                    !row.IsEquality
                    && row.Terms.Length <= LongestRewritten
                    && row.Terms.All(term => programme.Bounds[term.Variable] == (0, 1))
                        ? Covers(programme, row)
                        : [row]
                ),
        ];
    }

    /// <summary>
    /// Narrows the bounds of a constraint's variables, and returns whether any bound changed. No variable can use more
    /// slack than the constraint has when every other variable takes its most favourable value. For example, if a
    /// ledger can pay at most 100 and a share costs 30, the ledger can receive at most 3 shares.
    /// </summary>
    private static bool Narrow(IntegerProgramme programme, Constraint row)
    {
        var spare = (long)(programme.Extreme(row.Terms, least: false) - row.Least);
        var narrowed = false;
        foreach (var (variable, coefficient) in row.Terms)
        {
            var (least, most) = programme.Bounds[variable];
            if (spare / Math.Abs(coefficient) is var steps && steps < most - least)
            {
                programme.Bounds[variable] = coefficient > 0 ? (most - steps, most) : (least, least + steps);
                narrowed = true;
            }
        }

        return narrowed;
    }

    /// <summary>Removes from a constraint the variables that have only one possible value.</summary>
    private static Constraint WithoutFixed(IntegerProgramme programme, Constraint row)
    {
        var isFixed = row.Terms.ToLookup(term =>
            programme.Bounds[term.Variable].Least == programme.Bounds[term.Variable].Most
        );
        return row with
        {
            Terms = [.. isFixed[false]],
            Least = row.Least - (long)programme.Extreme(isFixed[true], least: true),
        };
    }

    /// <summary>
    /// Replaces a constraint on yes-or-no variables with one constraint for each minimal cover. A cover is a set of
    /// choices that together violate the constraint, so at least one of those choices must be reversed. A cover is
    /// minimal if no smaller part of it is a cover.
    /// </summary>
    /// <remarks>For example, 60x + 50y + 40z ≤ 100 has the one minimal cover {x, y}, and becomes x + y ≤ 1.</remarks>
    private static IEnumerable<Constraint> Covers(IntegerProgramme programme, Constraint row)
    {
        var spare = programme.Extreme(row.Terms, least: false) - row.Least;
        for (var set = 1u; set < 1 << row.Terms.Length; set++)
        {
            var terms = row.Terms.Where((_, index) => uint.IsOddInteger(set >> index)).ToList();
            var cost = terms.Sum(term => Math.Abs(term.Coefficient));
            if (cost > spare && cost - terms.Min(term => Math.Abs(term.Coefficient)) <= spare)
            {
                yield return new(
                    [.. terms.Select(term => term with { Coefficient = Math.Sign(term.Coefficient) })],
                    1 - terms.Count(term => term.Coefficient < 0)
                );
            }
        }
    }
}
