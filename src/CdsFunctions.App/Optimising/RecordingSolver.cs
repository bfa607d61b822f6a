using CdsFunctions.Domain.Core.Optimisation;

namespace CdsFunctions.App.Optimising;

/// <summary>
/// A solver that records the solutions that it returns, so that a commit can store them. When a step is rebuilt for
/// verification, this class replays the stored solutions, because solving again could give a different result.
/// </summary>
/// <param name="earlier">
/// The solutions to replay, in order. Once they are used up, <see cref="Solver"/> is called.
/// </param>
internal sealed class RecordingSolver(params IEnumerable<Solution> earlier) : ISolver
{
    private readonly Queue<Solution> known = new(earlier);

    public List<Solution> Answers { get; } = [];

    public Solution Solve(IntegerProgramme programme, TimeSpan budget)
    {
        Answers.Add(known.TryDequeue(out var answer) ? answer : new Solver().Solve(programme, budget));
        return Answers[^1];
    }
}
