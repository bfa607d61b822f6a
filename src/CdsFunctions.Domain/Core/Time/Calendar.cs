using System.Collections.Concurrent;
using System.Collections.Immutable;

namespace CdsFunctions.Domain.Core.Time;

/// <summary>Names one of the three holiday calendars that the house keeps.</summary>
public enum CalendarName : byte
{
    /// <summary>
    /// The Toronto Stock Exchange's calendar. The days on which the exchange is open are the business days.
    /// </summary>
    TSX = 0,

    /// <summary>The calendar of days on which Canadian dollars cannot be paid.</summary>
    CAD = 1,

    /// <summary>
    /// The calendar of days on which US dollars cannot be paid, which are the Federal Reserve's holidays.
    /// </summary>
    USD = 2,
}

/// <summary>
/// One row of a <c>holidays</c> file, in which the operator closes or opens a calendar on one date. The row overrides
/// <see cref="HolidayRules"/>.
/// </summary>
/// <param name="Closed">True to make the date a holiday, or false to open a date that would be closed.</param>
public sealed record Holiday(DateOnly Date, CalendarName Calendar, bool Closed);

/// <summary>The key of one of the operator's exceptions: a date in one calendar.</summary>
/// <remarks>
/// This struct is stored as its raw bytes, so its layout cannot change. See docs/internals/stored-format.md.
/// </remarks>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct CalendarDate(DateOnly Date, CalendarName Calendar) : IComparable<CalendarDate>
{
    public int CompareTo(CalendarDate other) => (Date, Calendar).CompareTo((other.Date, other.Calendar));
}

/// <summary>
/// Says which dates are business days and currency holidays. The answers come from <see cref="HolidayRules"/>, unless
/// the operator has made an exception for the date.
/// </summary>
/// <remarks>
/// A business day is a day on which the Toronto Stock Exchange trades. A currency holiday is a business day on which
/// one currency cannot be paid. For example, Wednesday 11 November 2026 is a business day, and is a holiday for both
/// CAD and USD. These definitions are the house's own.
/// </remarks>
/// <param name="Exceptions">The operator's exceptions. True means closed, and false means open.</param>
[MemoryPackable]
public sealed partial record Calendar(ImmutableSortedDictionary<CalendarDate, bool> Exceptions)
{
    /// <summary>The calendar with no exceptions.</summary>
    public static readonly Calendar ByRule = new(ImmutableSortedDictionary<CalendarDate, bool>.Empty);

    private static readonly ConcurrentDictionary<(CalendarName Calendar, int Year), HashSet<DateOnly>> Years = new();

    public Calendar With(Holiday holiday) =>
        new(Exceptions.SetItem(new(holiday.Date, holiday.Calendar), holiday.Closed));

    public bool IsBusinessDay(DateOnly date) => !IsClosed(CalendarName.TSX, date);

    /// <summary>
    /// Returns whether the currency can be paid on the date, which is so on a business day that is not a holiday of the
    /// currency. Only on such a date are the currency's positions marked and settled.
    /// </summary>
    public bool IsPaymentDay(Currency currency, DateOnly date) =>
        IsBusinessDay(date) && !IsClosed(currency == Currency.CAD ? CalendarName.CAD : CalendarName.USD, date);

    public DateOnly NextBusinessDay(DateOnly after) => Seek(after, 1, IsBusinessDay);

    public DateOnly BusinessDaysAfter(DateOnly date, int days) =>
        days == 0 ? date : BusinessDaysAfter(NextBusinessDay(date), days - 1);

    public DateOnly PreviousBusinessDay(DateOnly before) => Seek(before, -1, IsBusinessDay);

    /// <summary>Returns the first date after <paramref name="after"/> on which the currency can be paid.</summary>
    public DateOnly NextPaymentDay(Currency currency, DateOnly after) =>
        Seek(after, 1, date => IsPaymentDay(currency, date));

    /// <summary>
    /// Returns the business day to which a moment belongs, in a book whose day ends at <paramref name="endOfDay"/>. A
    /// moment at or after that time, or on a closed day, belongs to the next business day.
    /// </summary>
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
