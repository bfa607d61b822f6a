using CdsFunctions.Domain.Core.Optimisation;

namespace CdsFunctions.App.Optimising;

/// <summary>
/// Says the same in a form whose linear relaxation is much tighter. A trade cannot half settle, but the relaxation
/// does not know that: on a tight night these two steps bring its bound from about 7% too high to about 0.1%.
/// </summary>
internal static class Presolve
{
    private const int MostRounds = 20;
    private const int LongestRewritten = 8;

    /// <summary>Narrows the programme's bounds, and returns constraints with the same whole-number solutions.</summary>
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

    /// <summary>No variable can cost a constraint more than it has to spare when all else is at its best.</summary>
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
    /// For each smallest set of choices that would together break the constraint, at least one must go the other way.
    /// </summary>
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
