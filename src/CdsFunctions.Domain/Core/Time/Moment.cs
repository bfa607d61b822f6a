using System.Globalization;
using NodaTime;

namespace CdsFunctions.Domain.Core.Time;

/// <summary>An instant, read on a Toronto clock whatever the machine's own time zone.</summary>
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
    /// A time that the spring change skips moves forward an hour; one that autumn repeats is the first.
    /// </summary>
    public static Moment At(DateOnly date, TimeOnly time) =>
        From(LocalDateTime.FromDateTime(date.ToDateTime(time)).InZoneLeniently(Toronto).ToDateTimeOffset());

    /// <summary>Reads Toronto time, as in <c>2026-09-30T19:05</c>. Seconds and an offset are optional.</summary>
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
