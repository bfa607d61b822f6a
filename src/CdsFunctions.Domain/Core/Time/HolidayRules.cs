namespace CdsFunctions.Domain.Core.Time;

/// <summary>
/// Calculates the holidays of the Toronto Stock Exchange and of each currency, for any year. The list for CAD has only
/// the holidays on which the exchange is open.
/// </summary>
internal static class HolidayRules
{
    public static IEnumerable<DateOnly> Of(CalendarName calendar, int year) =>
        calendar switch
        {
            CalendarName.TSX => TorontoStockExchange(year),
            CalendarName.CAD => CanadianDollar(year),
            _ => FederalReserve(year),
        };

    private static IEnumerable<DateOnly> TorontoStockExchange(int year)
    {
        yield return WeekdayFrom(new(year, 1, 1));
        if (year >= 2008)
        {
            yield return MondayFrom(new(year, 2, 15)); // Family Day
        }

        yield return Easter(year).AddDays(-2);
        yield return MondayFrom(new(year, 5, 18)); // Victoria Day
        yield return WeekdayFrom(new(year, 7, 1));
        yield return MondayFrom(new(year, 8, 1)); // Civic Holiday
        yield return MondayFrom(new(year, 9, 1)); // Labour Day
        yield return MondayFrom(new(year, 10, 8)); // Thanksgiving

        var christmas = WeekdayFrom(new(year, 12, 25));
        yield return christmas;
        yield return WeekdayFrom(christmas.AddDays(1));
    }

    private static IEnumerable<DateOnly> CanadianDollar(int year)
    {
        if (year >= 2021)
        {
            yield return WeekdayFrom(new(year, 9, 30)); // Truth and Reconciliation
        }

        yield return WeekdayFrom(new(year, 11, 11)); // Remembrance Day
    }

    private static IEnumerable<DateOnly> FederalReserve(int year)
    {
        yield return MondayIfSunday(new(year, 1, 1));
        yield return MondayFrom(new(year, 1, 15)); // Martin Luther King Jr.
        yield return MondayFrom(new(year, 2, 15)); // Washington's Birthday
        yield return MondayFrom(new(year, 5, 25)); // Memorial Day
        if (year >= 2021)
        {
            yield return MondayIfSunday(new(year, 6, 19));
        }

        yield return MondayIfSunday(new(year, 7, 4));
        yield return MondayFrom(new(year, 9, 1)); // Labor Day
        yield return MondayFrom(new(year, 10, 8)); // Columbus Day
        yield return MondayIfSunday(new(year, 11, 11));
        yield return First(DayOfWeek.Thursday, new(year, 11, 22)); // Thanksgiving
        yield return MondayIfSunday(new(year, 12, 25));
    }

    /// <summary>Returns the first date on or after <paramref name="from"/> that falls on the day of the week.</summary>
    private static DateOnly First(DayOfWeek day, DateOnly from) => from.AddDays((day - from.DayOfWeek + 7) % 7);

    private static DateOnly MondayFrom(DateOnly date) => First(DayOfWeek.Monday, date);

    /// <summary>Returns the date itself, or the following Monday if the date falls on a weekend.</summary>
    private static DateOnly WeekdayFrom(DateOnly date) => date.IsWeekend() ? MondayFrom(date) : date;

    // The Federal Reserve stays open on the Friday before a holiday that falls on a Saturday.
    private static DateOnly MondayIfSunday(DateOnly date) =>
        date.DayOfWeek == DayOfWeek.Sunday ? date.AddDays(1) : date;

    // Calculates Easter Sunday by the Gregorian rule: the Sunday after the first full moon of spring.
    private static DateOnly Easter(int year)
    {
        var golden = year % 19;
        var century = year / 100;
        var toFullMoon = ((19 * golden) + 15 + century - (century / 4) - (((8 * century) + 13) / 25)) % 30;
        if (toFullMoon == 29 || (toFullMoon == 28 && golden > 10))
        {
            toFullMoon--;
        }

        return First(DayOfWeek.Sunday, new DateOnly(year, 3, 22).AddDays(toFullMoon));
    }
}
