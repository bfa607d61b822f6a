using CdsFunctions.Domain.Core.Optimisation;

namespace CdsFunctions.App.Optimising;

/// <summary>
/// Solves an integer programme within a time budget. It splits the programme into parts that share no constraint.
/// A small part is solved exactly. For a large one, a linear relaxation gives the bound and a place to start,
/// and two searches then race from there.
/// </summary>
public sealed class Solver : ISolver
{
    private const int SmallPart = 200;

    // The rest of the budget is for a search that overruns, and for checking its answer.
    private const double SearchShare = 0.93;
    private const double TieWeight = 0.05;

    public Solution Solve(IntegerProgramme programme, TimeSpan budget)
    {
        var deadline = Deadline.In(budget * SearchShare);
        var parts = Subproblem.Split(programme).OrderBy(part => part.Size).ToList();
        var small = parts.FindAll(part => part.Size <= SmallPart);
        var smallDeadline = deadline.Share(small.Count == parts.Count ? 1 : 0.5);
        Parallel.ForEach(small, new ParallelOptions { MaxDegreeOfParallelism = Environment.ProcessorCount }, part =>
            Solve(part, smallDeadline)
        );

        var sizeLeft = parts.Skip(small.Count).Sum(part => (double)part.Size);
        foreach (var part in parts.Skip(small.Count))
        {
            Solve(part, deadline.Share(part.Size / sizeLeft));
            sizeLeft -= part.Size;
        }

        var solution = new Solution(new long[programme.Bounds.Count], new Int128[programme.Objectives.Count]);
        parts.ForEach(part => part.CopyTo(solution));
        return solution;
    }

    /// <summary>
    /// Each objective in turn, keeping what those before it reached. Time that one does not need goes to the next.
    /// </summary>
    private static void Solve(Subproblem part, Deadline deadline)
    {
        var goals = part.Goals.Where(goal => goal.Terms.Length > 0).ToList();
        var weightLeft = goals.Sum(Weight);
        foreach (var goal in goals)
        {
            var best = new Incumbent(part, goal);
            var share = deadline.Share(Weight(goal) / weightLeft);
            if (part.Size <= SmallPart && part.IsInRange && !best.IsProved)
            {
                Neighbourhoods.SolveWhole(part, goal, best, deadline.Share(0.5));
            }

            if (part.IsInRange && !best.IsProved && !share.HasPassed)
            {
                Search(part, goal, best, share);
            }

            part.Keep(goal, best);
            weightLeft -= Weight(goal);
        }

        static double Weight(Goal goal) => goal.BreaksTies ? TieWeight : 1;
    }

    private static void Search(Subproblem part, Goal goal, Incumbent best, Deadline deadline)
    {
        var relaxation = Relaxation.Of(part, goal, deadline.Share(0.5));
        if (relaxation is not null)
        {
            best.Limit(relaxation.Bound);
            best.Offer(relaxation.Rounded());
        }

        Parallel.Invoke(
            () =>
            {
                if (part.HasQuantities && relaxation is not null)
                {
                    new DivingHeuristic(part, goal, relaxation).Run(best, deadline.Share(0.7));
                }

                new TabuSearch(part, goal, relaxation).Run(best, deadline);
            },
            () => new Neighbourhoods(part, goal, relaxation).Run(best, deadline)
        );
    }
}
