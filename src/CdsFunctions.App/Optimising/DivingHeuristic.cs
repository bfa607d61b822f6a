namespace CdsFunctions.App.Optimising;

/// <summary>
/// For a night with positions in it. It decides the trades a few at a time, solving the relaxation again after each
/// few, so that the positions' quantities absorb every decision. Limits keep a little to spare, and so those quantities
/// round.
/// </summary>
internal sealed class DivingHeuristic(Subproblem part, Goal goal, Relaxation relaxation)
{
    private const double LowerRankWeight = 0.02;
    private const double Spare = 0.003;

    private readonly Random random = new(1);

    /// <summary>
    /// The first dive is cautious, and so is sure to end well. Later ones follow the relaxation more or less boldly.
    /// </summary>
    public void Run(Incumbent best, Deadline deadline)
    {
        for (var boldness = 0.0; !deadline.HasPassed && !best.IsProved; boldness = random.NextDouble())
        {
            if (Descend(best.Values, boldness, deadline) is { } values)
            {
                Neighbourhoods.Round(part, goal, best, values, deadline.Share(0.3));
            }
        }
    }

    private double[]? Descend(long[] known, double boldness, Deadline deadline)
    {
        using var model = Model();
        var open = Enumerable
            .Range(0, part.Size)
            .Where(variable => part.Programme.Bounds[variable] == (0, 1))
            .ToHashSet();

        // A higher rank's trades stay as that rank left them.
        foreach (
            var term in part.GoalsBefore(goal)
                .SelectMany(other => other.Terms)
                .Where(term => open.Remove(term.Variable))
        )
        {
            model.Bound(term.Variable, known[term.Variable], known[term.Variable]);
        }

        for (var isSolved = model.TrySolve(deadline); isSolved && !deadline.HasPassed; )
        {
            var values = model.Values();
            var undecided = open.Where(variable => Relaxation.IsFractional(values[variable]))
                .Select(variable =>
                    (
                        Variable: variable,
                        Choice: random.NextDouble() < boldness ? (long)Math.Round(values[variable]) : known[variable]
                    )
                )
                .OrderBy(decision => Math.Abs(values[decision.Variable] - decision.Choice))
                .ToList();
            if (undecided is [])
            {
                return values;
            }

            var few = undecided[..((undecided.Count / 4) + 1)];
            few.ForEach(decision => model.Bound(decision.Variable, decision.Choice, decision.Choice));
            isSolved = model.TrySolve(deadline);
            if (!isSolved)
            {
                // Deciding as the best answer does is the likeliest way out.
                few.ForEach(decision =>
                    model.Bound(decision.Variable, known[decision.Variable], known[decision.Variable])
                );
                isSolved = model.TrySolve(deadline);
            }
        }

        return null;
    }

    /// <summary>Lower ranks count for a little, so that what this rank leaves free is not wasted.</summary>
    private LinearModel Model()
    {
        var coefficients = new double[part.Size];
        foreach (
            var (place, lower) in part.GoalsFrom(goal)
                .Where(other => other.Terms.Length > 0 && (!other.BreaksTies || ReferenceEquals(other, goal)))
                .Index()
        )
        {
            Array.ForEach(lower.Terms, term =>
                coefficients[term.Variable] +=
                    Math.Pow(LowerRankWeight, place) * term.Coefficient * lower.Factor / goal.Factor
            );
        }

        var model = new LinearModel(part, isSolvedAgain: true);
        model.Maximise(coefficients);
        foreach (var (index, row) in part.Programme.Constraints.Index())
        {
            // A holding is in whole units and needs nothing to spare; nor does the rounding of one amount.
            var quantities = Array.FindAll(row.Terms, term => part.Programme.Bounds[term.Variable] != (0, 1));
            if (
                !row.IsEquality
                && row.Terms.Length > 2
                && quantities.Any(term => Math.Abs(term.Coefficient) > 1 || !part.Counted.Contains(term.Variable))
            )
            {
                model.PreferSlack(index, Spare, relaxation.Prices[index]);
            }
        }

        return model;
    }
}
