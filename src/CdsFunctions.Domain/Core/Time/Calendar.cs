using System.Collections.Concurrent;
using System.Collections.Immutable;

namespace CdsFunctions.Domain.Core.Time;

public enum CalendarName : byte
{
    TSX = 0,
    CAD = 1,
    USD = 2,
}

/// <summary>The operator's word on one date, which wins over the rules.</summary>
public sealed record Holiday(DateOnly Date, CalendarName Calendar, bool Closed);

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct CalendarDate(DateOnly Date, CalendarName Calendar) : IComparable<CalendarDate>
{
    public int CompareTo(CalendarDate other) => (Date, Calendar).CompareTo((other.Date, other.Calendar));
}

/// <summary>Business days and currency holidays: the rules, and the operator's exceptions to them.</summary>
[MemoryPackable]
public sealed partial record Calendar(ImmutableSortedDictionary<CalendarDate, bool> Exceptions)
{
    public static readonly Calendar ByRule = new(ImmutableSortedDictionary<CalendarDate, bool>.Empty);

    private static readonly ConcurrentDictionary<(CalendarName Calendar, int Year), HashSet<DateOnly>> Years = new();

    public Calendar With(Holiday holiday) =>
        new(Exceptions.SetItem(new(holiday.Date, holiday.Calendar), holiday.Closed));

    public bool IsBusinessDay(DateOnly date) => !IsClosed(CalendarName.TSX, date);

    /// <summary>Whether the currency is marked, settled and paid on that date.</summary>
    public bool Moves(Currency currency, DateOnly date) =>
        IsBusinessDay(date) && !IsClosed(currency == Currency.CAD ? CalendarName.CAD : CalendarName.USD, date);

    public DateOnly NextBusinessDay(DateOnly after) => Seek(after, 1, IsBusinessDay);

    public DateOnly BusinessDaysAfter(DateOnly date, int days) =>
        days == 0 ? date : BusinessDaysAfter(NextBusinessDay(date), days - 1);

    public DateOnly PreviousBusinessDay(DateOnly before) => Seek(before, -1, IsBusinessDay);

    public DateOnly NextDayThatMoves(Currency currency, DateOnly after) =>
        Seek(after, 1, date => Moves(currency, date));

    /// <summary>The business day that a moment belongs to, in a book whose day ends at the given time.</summary>
    public DateOnly BusinessDate(Moment moment, TimeOnly endOfDay) =>
        IsBusinessDay(moment.Date) && moment.TimeOfDay < endOfDay ? moment.Date : NextBusinessDay(moment.Date);

    public bool IsClosed(CalendarName calendar, DateOnly date)
    {
        if (Exceptions.TryGetValue(new(date, calendar), out var closed))
        {
            return closed;
        }

        var holidays = Years.GetOrAdd((calendar, date.Year), key => [.. HolidayRules.Of(key.Calendar, key.Year)]);
        return date.IsWeekend() || holidays.Contains(date);
    }

    private static DateOnly Seek(DateOnly from, int direction, Func<DateOnly, bool> wanted)
    {
        var date = from.AddDays(direction);
        while (!wanted(date))
        {
            date = date.AddDays(direction);
        }

        return date;
    }
}
