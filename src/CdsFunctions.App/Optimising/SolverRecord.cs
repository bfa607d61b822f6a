using CdsFunctions.Domain.Core.Optimisation;

namespace CdsFunctions.App.Optimising;

/// <summary>Keeps the solver's answers, and gives those of an earlier run again when a step is rebuilt.</summary>
internal sealed class SolverRecord(params IEnumerable<Solution> earlier) : ISolver
{
    private readonly Queue<Solution> known = new(earlier);

    public List<Solution> Answers { get; } = [];

    public Solution Solve(IntegerProgramme programme, TimeSpan budget)
    {
        Answers.Add(known.TryDequeue(out var answer) ? answer : new Solver().Solve(programme, budget));
        return Answers[^1];
    }
}
