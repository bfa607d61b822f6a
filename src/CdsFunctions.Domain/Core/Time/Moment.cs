using System.Globalization;
using NodaTime;

namespace CdsFunctions.Domain.Core.Time;

/// <summary>
/// An instant in time. Its date and time of day are always those of Toronto, whatever the time zone of the machine.
/// </summary>
/// <remarks>
/// This struct is stored as its raw bytes, so its layout cannot change. See docs/internals/stored-format.md.
/// </remarks>
/// <param name="UtcTicks">The number of 100-nanosecond ticks since the start of the year 1, in UTC.</param>
public readonly record struct Moment(long UtcTicks) : IComparable<Moment>
{
    private static readonly DateTimeZone Toronto = DateTimeZoneProviders.Tzdb["America/Toronto"];
    private static readonly string[] LocalForms = ["yyyy-MM-dd'T'HH:mm", "yyyy-MM-dd'T'HH:mm:ss"];
    private static readonly string[] OffsetForms =
    [
        .. LocalForms.SelectMany(form => new[] { form + "zzz", form + "'Z'" }),
    ];

    public DateTimeOffset Utc => new(UtcTicks, TimeSpan.Zero);

    public DateOnly Date => DateOnly.FromDateTime(Local);

    public TimeOnly TimeOfDay => TimeOnly.FromDateTime(Local);

    private DateTime Local => Instant.FromDateTimeOffset(Utc).InZone(Toronto).ToDateTimeUnspecified();

    public static Moment From(DateTimeOffset instant) => new(instant.UtcTicks);

    /// <summary>
    /// Returns the moment at which Toronto's clocks show the date and time. A time that is skipped when daylight saving
    /// starts is moved forward by an hour. A time that occurs twice when daylight saving ends means its first
    /// occurrence.
    /// </summary>
    public static Moment At(DateOnly date, TimeOnly time) =>
        From(LocalDateTime.FromDateTime(date.ToDateTime(time)).InZoneLeniently(Toronto).ToDateTimeOffset());

    /// <summary>
    /// Parses a date and time such as <c>2026-09-30T19:05</c>. Seconds and a UTC offset are optional. Text with no
    /// offset is read as Toronto time.
    /// </summary>
    public static bool TryParse(string? text, out Moment moment)
    {
        var culture = CultureInfo.InvariantCulture;
        moment = default;
        if (
            DateTime.TryParseExact(text, LocalForms, culture, DateTimeStyles.None, out var local)
            && Dates.InRange(local.Year)
        )
        {
            moment = At(DateOnly.FromDateTime(local), TimeOnly.FromDateTime(local));
        }
        else if (
            DateTimeOffset.TryParseExact(text, OffsetForms, culture, DateTimeStyles.AssumeUniversal, out var instant)
            && Dates.InRange(instant.Year)
        )
        {
            moment = From(instant);
        }

        return moment != default;
    }

    public static Moment Max(Moment left, Moment right) => left > right ? left : right;

    public static Moment operator +(Moment moment, TimeSpan span) => new(moment.UtcTicks + span.Ticks);

    public static TimeSpan operator -(Moment left, Moment right) => new(left.UtcTicks - right.UtcTicks);

    public static bool operator <(Moment left, Moment right) => left.UtcTicks < right.UtcTicks;

    public static bool operator >(Moment left, Moment right) => left.UtcTicks > right.UtcTicks;

    public static bool operator <=(Moment left, Moment right) => left.UtcTicks <= right.UtcTicks;

    public static bool operator >=(Moment left, Moment right) => left.UtcTicks >= right.UtcTicks;

    public int CompareTo(Moment other) => UtcTicks.CompareTo(other.UtcTicks);

    public override string ToString()
    {
        var local = Local;
        return local.ToString(LocalForms[local.Second == 0 ? 0 : 1], CultureInfo.InvariantCulture);
    }
}
