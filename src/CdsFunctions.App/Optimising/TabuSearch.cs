using CdsFunctions.Domain.Core.Optimisation;

namespace CdsFunctions.App.Optimising;

/// <summary>
/// Flips one yes-or-no variable at a time, and lets constraints break at a price. A constraint that stays broken grows
/// dearer, and all grow cheaper whenever none is broken, so the search keeps crossing the edge of what is allowed.
/// That edge is where the value is when every ledger's funds must nearly balance, which general solvers find hard.
/// </summary>
internal sealed class TabuSearch
{
    private const double Dearer = 0.02;
    private const double Cheaper = 0.9;
    private const double LeastPenalty = 0.05;
    private const int LongRow = 8;

    private static readonly TimeSpan Slice = TimeSpan.FromSeconds(4);

    private readonly Random random = new(1);
    private readonly Relaxation? relaxation;
    private readonly List<Constraint> constraints;
    private readonly double[] costs;

    /// <summary>Each constraint's terms in variables that may flip.</summary>
    private readonly Term[][] rows;
    private readonly (int Row, long Coefficient)[][] columns;

    /// <summary>
    /// What a unit of each constraint is in units of the goal, so that one scale of penalties suits them all.
    /// </summary>
    private readonly double[] units;
    private readonly double[] prices;
    private readonly int[] longRows;

    public TabuSearch(Subproblem part, Goal goal, Relaxation? relaxation)
    {
        this.relaxation = relaxation;
        constraints = part.Programme.Constraints;
        costs = goal.Coefficients(part.Size);
        var pinned = constraints
            .Where(row => row.IsEquality)
            .SelectMany(row => row.Terms, (_, term) => term.Variable)
            .ToHashSet();
        rows =
        [
            .. constraints.Select(row =>
                Array.FindAll(row.Terms, term =>
                    part.Programme.Bounds[term.Variable] == (0, 1) && !pinned.Contains(term.Variable)
                )
            ),
        ];
        var entries = rows.Index()
            .SelectMany(row => row.Item, (row, term) => (row.Index, term))
            .ToLookup(entry => entry.term.Variable, entry => (entry.Index, entry.term.Coefficient));
        columns = [.. Enumerable.Range(0, part.Size).Select(variable => entries[variable].ToArray())];

        var usual = goal.Terms.Average(term => Math.Abs((double)term.Coefficient));
        units = Array.ConvertAll(rows, terms =>
            terms.Sum(term => costs[term.Variable] == 0 ? usual : Math.Abs(costs[term.Variable]))
            / Math.Max(terms.Sum(term => Math.Abs((double)term.Coefficient)), 1)
        );
        prices = relaxation?.Prices ?? new double[rows.Length];
        longRows = [.. Enumerable.Range(0, rows.Length).Where(row => rows[row].Length > LongRow)];
    }

    public void Run(Incumbent best, Deadline deadline)
    {
        var first = best.Values;
        while (longRows.Length > 0 && !deadline.HasPassed && !best.IsProved)
        {
            // Until there is something better than the start, the relaxation is the better place to set out from.
            var known = best.Values;
            var guess = known == first ? relaxation?.Rounded() ?? known : known;
            if (
                Walk(
                    [.. known.Select((value, variable) => columns[variable].Length > 0 ? guess[variable] : value)],
                    deadline.AtMost(Slice),
                    best
                ) is
                { } found
            )
            {
                best.Offer(found);
            }
        }
    }

    /// <summary>Returns the best values that it saw with nothing broken.</summary>
    private long[]? Walk(long[] values, Deadline deadline, Incumbent best)
    {
        long[] slack = [.. constraints.Select(row => (long)(IntegerProgramme.Sum(row.Terms, values) - row.Least))];
        var broken = Enumerable.Range(0, slack.Length).Where(row => slack[row] < 0).ToList();
        var penalties = (double[])units.Clone();
        var restsUntil = new long[values.Length];
        (long[]? Values, double Gain) found = (null, double.MinValue);
        var gain = 0.0;
        for (long move = 0; move % 256 != 0 || !(deadline.HasPassed || best.IsProved); move++)
        {
            if (broken.Count == 0)
            {
                found = gain > found.Gain ? ([.. values], gain) : found;
                Array.ForEach(longRows, row =>
                    penalties[row] = Math.Max(penalties[row] * Cheaper, units[row] * LeastPenalty)
                );
            }

            var row = broken.Count > 0 ? broken[random.Next(broken.Count)] : longRows[random.Next(longRows.Length)];
            var (variable, score) = BestFlip(row, values, slack, penalties, restsUntil, move);
            penalties[row] += slack[row] < 0 && score <= 0 ? units[row] * Dearer : 0;
            if (variable >= 0)
            {
                var direction = 1 - (2 * values[variable]);
                values[variable] += direction;
                gain += direction * costs[variable];
                restsUntil[variable] = move + random.Next(3, 11);
                Shift(variable, direction, slack, broken);
            }
        }

        return found.Values;
    }

    /// <summary>The best flip in a row. In a broken row, only one that helps it will do.</summary>
    private (int Variable, double Score) BestFlip(
        int row,
        long[] values,
        long[] slack,
        double[] penalties,
        long[] restsUntil,
        long move
    )
    {
        (int Variable, double Score) best = (-1, double.MinValue);
        foreach (var (variable, coefficient) in rows[row])
        {
            var direction = 1 - (2 * values[variable]);
            if (restsUntil[variable] > move || (slack[row] < 0 && coefficient * direction < 0))
            {
                continue;
            }

            var score = direction * costs[variable];
            foreach (var (other, effect) in columns[variable])
            {
                score +=
                    (prices[other] + penalties[other])
                    * (Math.Min(slack[other] + (direction * effect), 0) - Math.Min(slack[other], 0));
            }

            best = score > best.Score ? (variable, score) : best;
        }

        return best;
    }

    private void Shift(int variable, long direction, long[] slack, List<int> broken)
    {
        foreach (var (row, effect) in columns[variable])
        {
            var wasBroken = slack[row] < 0;
            slack[row] += direction * effect;
            if (slack[row] < 0 && !wasBroken)
            {
                broken.Add(row);
            }
            else if (slack[row] >= 0 && wasBroken)
            {
                broken.Remove(row);
            }
        }
    }
}
