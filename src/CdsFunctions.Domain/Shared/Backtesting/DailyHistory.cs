using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Shared.Backtesting;

/// <summary>A security's closing price on one date, with the number of shares that traded on that date.</summary>
public sealed record Close(DateOnly Date, Price Price, long Volume);

/// <summary>
/// One security's prices for a backtest, on every business day from its first closing price to its last. A day with no
/// price repeats the previous price.
/// </summary>
public sealed class DailyHistory
{
    private readonly DateOnly[] days;
    private readonly double[] prices;
    private readonly double[] returns;
    private readonly long[] volumes;

    /// <summary>For each day, the number of closing prices that were given before that day.</summary>
    private readonly int[] counted;

    /// <summary>Builds the history from closing prices in any order.</summary>
    /// <param name="closes">
    /// At least one closing price. A price that is dated on a closed day counts for the next business day.
    /// </param>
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
    /// Returns a long position of the given value, assessed as the night run after the day's close would assess it,
    /// with no later prices. Returns null if the day is outside the history, or if there were too few prices by then.
    /// </summary>
    internal RiskInput? PositionAt(DateOnly day, double value, HaircutCalculator assessor, int cycle)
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
        return assessment.Class == LiquidityClass.ShortHistory
            ? null
            : new(
                (long)Math.Min(value / prices[at], long.MaxValue / 2),
                value,
                assessment,
                known,
                (double)assessment.Haircut
            );
    }

    /// <summary>
    /// Returns the price's relative change over the <paramref name="holding"/> business days after the day, or null if
    /// the history ends before then.
    /// </summary>
    internal double? ReturnAfter(DateOnly day, int holding) =>
        Array.BinarySearch(days, day) is var at && at + holding < days.Length
            ? (prices[at + holding] / prices[at]) - 1
            : null;
}
