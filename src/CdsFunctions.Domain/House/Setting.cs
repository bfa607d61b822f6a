using System.Globalization;

namespace CdsFunctions.Domain.House;

/// <summary>A time, rate or threshold that the operator may change with a <c>settings</c> file.</summary>
public abstract record Setting(string Key, string Default, string About)
{
    /// <summary>What a good value looks like, for the remedy of a bad one.</summary>
    public abstract string Form { get; }

    public abstract bool Accepts(string value);
}

public abstract record Setting<T>(string Key, string Default, string About) : Setting(Key, Default, About)
    where T : struct
{
    public abstract T? Read(string value);

    public override bool Accepts(string value) => Read(value) is not null;
}

/// <summary>A time of day in Toronto.</summary>
public sealed record TimeSetting(string Key, string Default, string About) : Setting<TimeOnly>(Key, Default, About)
{
    private static readonly string[] Forms = ["H:mm", "H:mm:ss"];

    public override string Form => "a time such as 19:30";

    public override TimeOnly? Read(string value) =>
        TimeOnly.TryParseExact(value, Forms, CultureInfo.InvariantCulture, DateTimeStyles.None, out var time) ? time : null;
}

public sealed record RateSetting(string Key, string Default, string About) : Setting<decimal>(Key, Default, About)
{
    public override string Form => "a number above zero, such as 1.37";

    public override decimal? Read(string value) =>
        decimal.TryParse(value, NumberStyles.AllowDecimalPoint, CultureInfo.InvariantCulture, out var rate) && rate > 0
            ? rate
            : null;
}

public sealed record SettingValue(Setting Setting, string Value);
