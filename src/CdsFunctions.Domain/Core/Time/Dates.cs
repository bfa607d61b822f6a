using System.Globalization;

namespace CdsFunctions.Domain.Core.Time;

public static class Dates
{
    public const int FirstYear = 1900;
    public const int LastYear = 2199;

    /// <summary>A year outside this range is a slip of the hand, and would let date arithmetic overflow.</summary>
    public static bool InRange(int year) => year is >= FirstYear and <= LastYear;

    public static string Iso(this DateOnly date) => date.ToString("O", CultureInfo.InvariantCulture);

    public static string Iso(this TimeOnly time) =>
        time.ToString(time.Second == 0 ? "HH:mm" : "HH:mm:ss", CultureInfo.InvariantCulture);

    public static DateOnly FirstOfMonth(this DateOnly date) => new(date.Year, date.Month, 1);

    public static bool IsWeekend(this DateOnly date) => date.DayOfWeek is DayOfWeek.Saturday or DayOfWeek.Sunday;
}
