using System.Globalization;

namespace CdsFunctions.Domain.Core.Time;

/// <summary>The range of years that the house accepts, and helper methods for dates and times of day.</summary>
public static class Dates
{
    public const int FirstYear = 1900;
    public const int LastYear = 2199;

    /// <summary>
    /// Returns whether the house accepts dates in the year. A year outside the range is taken to be a typing error, and
    /// could make date arithmetic overflow.
    /// </summary>
    public static bool InRange(int year) => year is >= FirstYear and <= LastYear;

    /// <summary>Formats a date as in ISO 8601, such as 2026-09-30.</summary>
    public static string Iso(this DateOnly date) => date.ToString("O", CultureInfo.InvariantCulture);

    /// <summary>Formats a time on the 24-hour clock, such as 19:30. Seconds are shown unless they are zero.</summary>
    public static string Iso(this TimeOnly time) =>
        time.ToString(time.Second == 0 ? "HH:mm" : "HH:mm:ss", CultureInfo.InvariantCulture);

    public static DateOnly FirstOfMonth(this DateOnly date) => new(date.Year, date.Month, 1);

    public static bool IsWeekend(this DateOnly date) => date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;
}
