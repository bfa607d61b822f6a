using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Shared.Backtesting;

public sealed record Close(DateOnly Date, Price Price, long Volume);

/// <summary>
/// One security's closes on each business day from its first price to its last. A missing price repeats the last.
/// </summary>
public sealed class DailyHistory
{
    private readonly DateOnly[] days;
    private readonly double[] prices;
    private readonly double[] returns;
    private readonly long[] volumes;

    /// <summary>How many prices there were before each day.</summary>
    private readonly int[] counted;

    /// <param name="closes">At least one. One dated on a closed day counts for the next business day.</param>
    public DailyHistory(IEnumerable<Close> closes, Calendar calendar)
    {
        var given = closes
            .OrderBy(close => close.Date)
            .GroupBy(close => close.Date, (_, same) => same.Last())
            .ToLookup(close => calendar.NextBusinessDay(close.Date.AddDays(-1)));
        List<DateOnly> span = [];
        for (var (day, last) = (given.First().Key, given.Last().Key); day <= last; day = calendar.NextBusinessDay(day))
        {
            span.Add(day);
        }

        days = [.. span];
        (prices, returns, volumes, counted) = (
            new double[days.Length],
            new double[days.Length],
            new long[days.Length],
            new int[days.Length + 1]
        );
        foreach (var (index, day) in days.Index())
        {
            prices[index] = given[day].LastOrDefault() is { } close ? (double)close.Price.Value : prices[index - 1];
            returns[index] = index == 0 ? 0 : (prices[index] / prices[index - 1]) - 1;
            volumes[index] = given[day].Sum(one => one.Volume);
            counted[index + 1] = counted[index] + given[day].Count();
        }
    }

    public IReadOnlyList<DateOnly> Days => days;

    /// <summary>
    /// A position as the night after a day's close sees it, with nothing later. Null if it is not listed then, or too
    /// young to judge.
    /// </summary>
    internal RiskInput? PositionAt(DateOnly day, double value, Assessor assessor, int cycle)
    {
        if (Array.BinarySearch(days, day) is not (var at and >= 0))
        {
            return null;
        }

        var (start, end) = (Math.Max(at - cycle, 0), at + 1);
        var known = new Returns(
            new ArraySegment<double>(returns)[(start + 1)..end],
            new ArraySegment<long>(volumes)[Math.Max(end - Returns.YearDays, 0)..end],
            counted[end] - counted[start]
        );
        var assessment = assessor.Of(default, known);
        return assessment.Class == Liquidity.ShortHistory
            ? null
            : new(
                (long)Math.Min(value / prices[at], long.MaxValue / 2),
                value,
                assessment,
                known,
                (double)assessment.Haircut
            );
    }

    /// <summary>Null if the history ends first.</summary>
    internal double? ReturnAfter(DateOnly day, int holding) =>
        Array.BinarySearch(days, day) is var at && at + holding < days.Length
            ? (prices[at + holding] / prices[at]) - 1
            : null;
}
