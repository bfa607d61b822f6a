using System.Diagnostics;

namespace CdsFunctions.App.Optimising;

internal readonly record struct Deadline(long Timestamp)
{
    public TimeSpan Left => Stopwatch.GetElapsedTime(Math.Min(Stopwatch.GetTimestamp(), Timestamp), Timestamp);

    public bool HasPassed => Stopwatch.GetTimestamp() >= Timestamp;

    public static Deadline In(TimeSpan time) =>
        new(Stopwatch.GetTimestamp() + (long)(time.TotalSeconds * Stopwatch.Frequency));

    /// <summary>A deadline so far through the time that is left.</summary>
    public Deadline Share(double fraction) => In(Left * Math.Clamp(fraction, 0, 1));

    public Deadline AtMost(TimeSpan time) => new(Math.Min(Timestamp, In(time).Timestamp));
}
