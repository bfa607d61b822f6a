using CdsFunctions.Domain.Shared.Prices;
using MathNet.Numerics.Statistics;

namespace CdsFunctions.Domain.Shared.Statistics;

/// <summary>One security's simple daily returns, oldest first. A day with no price has a return of zero.</summary>
/// <param name="Volumes">Of its last 260 business days, or as many as there have been since its first price.</param>
/// <param name="Prices">How many prices it has had in the cycle.</param>
public sealed record Returns(ArraySegment<double> Daily, ArraySegment<long> Volumes, int Prices)
{
    public const int YearDays = 260;

    private static readonly int[] Windows = [20, 90, YearDays, int.MaxValue];

    /// <summary>
    /// The largest sample standard deviation over the last 20, 90 and 260 days and over them all, with its window.
    /// </summary>
    public static (double Sigma, int Days) Sigma(ArraySegment<double> series) =>
        series.Count < 2
            ? (0, 0)
            : Windows
                .Select(days => Math.Min(days, series.Count))
                .Distinct()
                .Select(days => (ArrayStatistics.StandardDeviation(series[^days..].ToArray()), days))
                .Max();

    /// <summary>
    /// Each security's, over the cycle that ends on the previous business day, in the currency in which it has more
    /// prices.
    /// </summary>
    public static Dictionary<Isin, Returns> Of(PriceHistory history, SharedReferenceData sharedData, DateOnly today)
    {
        var days = new DateOnly[sharedData.Get(RiskSettings.Cycle) + 1];
        for (var (day, date) = (days.Length - 1, today); day >= 0; day--)
        {
            days[day] = date = sharedData.Calendar.PreviousBusinessDay(date);
        }

        var pages = history.Days.From(days[0]).TakeWhile(row => row.Key <= days[^1]).ToList();
        Dictionary<(Isin Isin, Currency), Builder> builders = [];

        // With too few dates for any security to qualify, a heavy day is spared the reading.
        foreach (var (date, quotes) in pages.Count < sharedData.Get(RiskSettings.LeastPrices) ? [] : pages)
        {
            var found = Array.BinarySearch(days, date);
            foreach (var quote in quotes.Value)
            {
                ref var builder = ref CollectionsMarshal.GetValueRefOrAddDefault(
                    builders,
                    (quote.Isin, quote.Currency),
                    out _
                );
                (builder ??= new(days.Length)).Add(found < 0 ? ~found : found, quote.PriceNanos, quote.Volume);
            }
        }

        return builders
            .OrderBy(row => row.Key)
            .GroupBy(row => row.Key.Isin, row => row.Value.ToReturns())
            .ToDictionary(both => both.Key, both => both.MaxBy(series => series.Prices)!);
    }

    /// <summary>The worst fall and the worst rise over any so many days.</summary>
    public (double Fall, double Rise) WorstMoves(int days)
    {
        var (fall, rise) = (0.0, 0.0);
        for (var start = 0; start + days <= Daily.Count; start++)
        {
            var growth = 1.0;
            foreach (var daily in Daily.AsSpan(start, days))
            {
                growth *= 1 + daily;
            }

            (fall, rise) = (Math.Min(fall, growth - 1), Math.Max(rise, growth - 1));
        }

        return (fall, rise);
    }

    /// <summary>Takes prices in order of day. One dated on a closed day counts for the next business day.</summary>
    private sealed class Builder(int days)
    {
        private readonly double[] returns = new double[days];
        private readonly long[] volumes = new long[YearDays];
        private int first = -1;
        private int count;
        private double last;

        public void Add(int day, double price, long volume)
        {
            first = first < 0 ? day : first;
            returns[day] = day == first ? 0 : ((1 + returns[day]) * (price / last)) - 1;
            if (day >= days - YearDays)
            {
                volumes[day - (days - YearDays)] += volume;
            }

            (last, count) = (price, count + 1);
        }

        public Returns ToReturns() =>
            new(
                new ArraySegment<double>(returns)[(first + 1)..],
                new ArraySegment<long>(volumes)[^Math.Min(days - first, YearDays)..],
                count
            );
    }
}
