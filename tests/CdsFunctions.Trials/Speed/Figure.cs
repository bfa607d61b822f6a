using System.Diagnostics;

namespace CdsFunctions.Trials.Speed;

/// <summary>One row of the speed table: a measurement and its target.</summary>
/// <param name="IsMet">Whether the target is met, or null for a figure that has no target.</param>
internal sealed record Figure(string Work, string Measured, string Target = "", bool? IsMet = null)
{
    public override string ToString() =>
        $"| {Work} | {Measured} | {Target} | {IsMet switch { true => "Yes", false => "No", _ => "" }} |";
}

/// <summary>Helpers that time work, and calculate medians and percentiles.</summary>
internal static class Timing
{
    public static async Task<double> SecondsAsync(Func<Task> work)
    {
        var stopwatch = Stopwatch.StartNew();
        await work();
        return stopwatch.Elapsed.TotalSeconds;
    }

    public static double Median(this IEnumerable<double> figures) => figures.Percentile(50);

    public static double Percentile(this IEnumerable<double> figures, int percent)
    {
        var sorted = figures.Order().ToList();
        return sorted[Math.Min(sorted.Count * percent / 100, sorted.Count - 1)];
    }
}
