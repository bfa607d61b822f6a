using System.Diagnostics;

namespace CdsFunctions.App.Optimising;

/// <summary>The time by which a part of the solver's work must stop, on the machine's monotonic clock.</summary>
/// <param name="Timestamp">The time as a <see cref="Stopwatch"/> timestamp.</param>
internal readonly record struct Deadline(long Timestamp)
{
    public TimeSpan Left => Stopwatch.GetElapsedTime(Math.Min(Stopwatch.GetTimestamp(), Timestamp), Timestamp);

    public bool HasPassed => Stopwatch.GetTimestamp() >= Timestamp;

    public static Deadline In(TimeSpan time) =>
        new(Stopwatch.GetTimestamp() + (long)(time.TotalSeconds * Stopwatch.Frequency));

    /// <summary>
    /// Returns an earlier deadline that allows a fraction of the time left. For example, 0.3 of ten seconds left is a
    /// deadline three seconds from now.
    /// </summary>
    public Deadline Share(double fraction) => In(Left * Math.Clamp(fraction, 0, 1));

    /// <summary>Returns the earlier of this deadline and the given time from now.</summary>
    public Deadline AtMost(TimeSpan time) => new(Math.Min(Timestamp, In(time).Timestamp));
}
