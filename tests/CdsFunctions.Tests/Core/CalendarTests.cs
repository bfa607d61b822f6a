namespace CdsFunctions.Tests.Core;

public sealed class CalendarTests
{
    [Theory]
    [InlineData(CalendarName.TSX, 2026, "01-01 02-16 04-03 05-18 07-01 08-03 09-07 10-12 12-25 12-28")]
    [InlineData(CalendarName.TSX, 2022, "01-03 02-21 04-15 05-23 07-01 08-01 09-05 10-10 12-26 12-27")]
    [InlineData(CalendarName.TSX, 2007, "01-01 04-06 05-21 07-02 08-06 09-03 10-08 12-25 12-26")]
    [InlineData(CalendarName.CAD, 2020, "11-11")]
    [InlineData(CalendarName.CAD, 2023, "10-02 11-13")]
    [InlineData(CalendarName.USD, 2026, "01-01 01-19 02-16 05-25 06-19 09-07 10-12 11-11 11-26 12-25")]
    [InlineData(CalendarName.USD, 2022, "01-17 02-21 05-30 06-20 07-04 09-05 10-10 11-11 11-24 12-26")]
    public void The_closed_weekdays_of_a_year(CalendarName calendar, int year, string closed)
    {
        var days = Enumerable
            .Range(0, 366)
            .Select(new DateOnly(year, 1, 1).AddDays)
            .Where(date => date.Year == year && !date.IsWeekend());

        Assert.Equal(
            closed,
            string.Join(
                ' ',
                days.Where(date => Calendar.ByRule.IsClosed(calendar, date)).Select(date => date.Iso()[5..])
            )
        );
    }

    [Theory]
    [InlineData("2026-03-06T21:00", "2026-03-07T02:00Z")]
    [InlineData("2026-03-09T21:00", "2026-03-10T01:00Z")]
    [InlineData("2026-10-30T04:00", "2026-10-30T08:00Z")]
    [InlineData("2026-11-02T04:00", "2026-11-02T09:00Z")]
    public void Toronto_time_follows_both_clock_changes(string toronto, string utc)
    {
        var step = SharedReferenceData.Default.StepsAfter(Toronto(utc) + TimeSpan.FromSeconds(-1), null).First();

        Assert.Equal((toronto, Toronto(utc)), (step.Due.ToString(), step.Due));
    }

    [Fact]
    public void A_weekend_and_a_holiday_have_no_steps() =>
        Assert.Equal(
            "2026-10-13T00:00",
            SharedReferenceData.Default.StepsAfter(Toronto("2026-10-09T23:00"), null).First().Due.ToString()
        );
}
