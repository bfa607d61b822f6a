using CdsFunctions.App.Optimising;
using CdsFunctions.Domain.Core.Optimisation;

namespace CdsFunctions.Tests.App;

public sealed class RoundingTests
{
    [Fact]
    public void The_best_answer_near_a_rounded_one_is_not_taken_for_a_bound()
    {
        // Two deliveries of up to 100 share a seller's 150, so 150 can settle.
        var programme = new IntegerProgramme();
        var (first, second) = (programme.AddVariable(0, 100, 0), programme.AddVariable(0, 100, 0));
        programme.Require([new(first, -1), new(second, -1)], -150);
        programme.Objectives.Add(new([new(first, 1), new(second, 1)]));
        var part = Assert.Single(Subproblem.Split(programme));
        var best = new Incumbent(part, part.Goals[0]);

        Neighbourhoods.Round(part, part.Goals[0], best, [10.4, 10.4], Deadline.In(TimeSpan.FromMinutes(1)));

        // Rounding searches no further than 3 from the starting value of 10, so each delivery reaches only 13.
        Assert.Equal(13 + 13, best.Value);
        Assert.True(best.Bound >= 150, $"The bound is {best.Bound}.");
    }
}
