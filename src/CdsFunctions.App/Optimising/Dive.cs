namespace CdsFunctions.App.Optimising;

/// <summary>
/// For a night with positions in it. It decides the trades a few at a time, solving the relaxation again after each few,
/// so that the positions' quantities absorb every decision. Limits keep a little to spare, and so those quantities round.
/// </summary>
internal sealed class Dive(Part part, Goal goal, Relaxation relaxation)
{
    private const double LowerRankWeight = 0.02;

    private static readonly double[] Spares = [0.004, 0.004, 0.01, 0.002];

    public void Run(Incumbent best, Deadline deadline)
    {
        foreach (var spare in Spares.TakeWhile(_ => !deadline.HasPassed && !best.IsProved))
        {
            if (Descend(best.Values, spare, deadline) is { } values)
            {
                Neighbourhoods.Round(part, goal, best, values, deadline.Share(0.3));
            }
        }
    }

    private double[]? Descend(long[] known, double spare, Deadline deadline)
    {
        using var model = Model(spare);
        var open = Enumerable.Range(0, part.Size).Where(variable => part.Programme.Bounds[variable] == (0, 1)).ToHashSet();

        // A higher rank's trades stay as that rank left them.
        foreach (var term in part.Goals.TakeWhile(other => !ReferenceEquals(other, goal)).SelectMany(other => other.Terms).Where(term => open.Remove(term.Variable)))
        {
            model.Bound(term.Variable, known[term.Variable], known[term.Variable]);
        }

        while (!deadline.HasPassed && model.TrySolve(deadline))
        {
            var values = model.Values();
            var undecided = open.Where(variable => Relaxation.IsFractional(values[variable])).OrderBy(variable => Math.Abs(values[variable] - known[variable])).ToList();
            if (undecided is [])
            {
                return values;
            }

            // Deciding as the best answer does keeps that answer within reach, so the dive has no dead end.
            undecided[..((undecided.Count / 2) + 1)].ForEach(variable => model.Bound(variable, known[variable], known[variable]));
        }

        return null;
    }

    /// <summary>Lower ranks count for a little, so that what this rank leaves free is not wasted.</summary>
    private LinearModel Model(double spare)
    {
        var coefficients = new double[part.Size];
        foreach (var (place, lower) in part.Goals.SkipWhile(other => !ReferenceEquals(other, goal)).Where(other => other.Terms.Length > 0 && (!other.BreaksTies || ReferenceEquals(other, goal))).Index())
        {
            Array.ForEach(lower.Terms, term => coefficients[term.Variable] += Math.Pow(LowerRankWeight, place) * term.Coefficient * lower.Factor / goal.Factor);
        }

        var model = new LinearModel(part, isSolvedAgain: true);
        model.Maximise(coefficients);
        foreach (var (index, row) in part.Programme.Constraints.Index())
        {
            // A holding is in whole units and needs nothing to spare; nor does the rounding of one amount.
            var quantities = Array.FindAll(row.Terms, term => part.Programme.Bounds[term.Variable] != (0, 1));
            if (!row.IsEquality && row.Terms.Length > 2 && quantities.Any(term => Math.Abs(term.Coefficient) > 1 || !part.Counted.Contains(term.Variable)))
            {
                model.PreferSlack(index, spare, relaxation.Prices[index]);
            }
        }

        return model;
    }
}
