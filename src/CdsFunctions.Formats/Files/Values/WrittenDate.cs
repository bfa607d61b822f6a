using System.Globalization;
using System.Text.RegularExpressions;

namespace CdsFunctions.Formats.Files;

/// <summary>
/// The possible readings of a date as a person wrote it. Each reading is in ISO form, or is null if that order of day
/// and month makes no sense.
/// </summary>
/// <param name="Time">The time that follows the date, such as T19:05:00, or empty if there is none.</param>
internal readonly partial record struct WrittenDate(string? DayFirst, string? MonthFirst, string Time = "")
{
    private static readonly string[] Months =
    [
        "january janvier",
        "february février fevrier",
        "march mars",
        "april avril",
        "may mai",
        "june juin",
        "july juillet",
        "august août aout",
        "september septembre",
        "october octobre",
        "november novembre",
        "december décembre decembre",
    ];

    /// <summary>
    /// Returns the readings of a text. A two-digit year is not accepted, because Canadians write the year first as well
    /// as last.
    /// </summary>
    public static WrittenDate Of(string text)
    {
        if (Forms().Match(text) is not { Success: true } match)
        {
            return default;
        }

        var time = match.Groups["hour"].Success
            ? $"T{Number("hour"):D2}:{Number("minute"):D2}:{Number("second"):D2}"
            : "";
        if (match.Groups["first"].Success)
        {
            return new(Iso(Number("next"), Number("first")), Iso(Number("first"), Number("next")), time);
        }

        var only = Iso(
            match.Groups["name"].Success ? MonthNamed(match.Groups["name"].Value) : Number("month"),
            Number("day")
        );
        return new(only, only, time);

        int Number(string group) =>
            match.Groups[group].Success ? int.Parse(match.Groups[group].Value, CultureInfo.InvariantCulture) : 0;

        string? Iso(int month, int day) =>
            month is >= 1 and <= 12 ? FormattableString.Invariant($"{Number("year"):D4}-{month:D2}-{day:D2}") : null;
    }

    /// <summary>
    /// Returns the number of the only month whose English or French name starts with the text, or else zero. For
    /// example, "jui" gives zero, because it could be juin or juillet.
    /// </summary>
    private static int MonthNamed(string start) =>
        Months
            .Index()
            .Where(month =>
                month.Item.Split(' ').Any(name => name.StartsWith(start, StringComparison.OrdinalIgnoreCase))
            )
            .ToList()
            is [var only]
            ? only.Index + 1
            : 0;

    [GeneratedRegex(
        """
            ^(?:(?<year>[0-9]{4})(?<month>[0-9]{2})(?<day>[0-9]{2})
              | (?<year>[0-9]{4})[-/.](?<month>[0-9]{1,2})[-/.](?<day>[0-9]{1,2})
              | (?<first>[0-9]{1,2})[-/.](?<next>[0-9]{1,2})[-/.](?<year>[0-9]{4})
              | (?<day>[0-9]{1,2})(?:er|st|nd|rd|th)?[-/\s]?(?<name>\p{L}{3,9})\.?,?[-/\s]?(?<year>[0-9]{4})
              | (?<name>\p{L}{3,9})\.?\s(?<day>[0-9]{1,2})(?:st|nd|rd|th)?,?\s(?<year>[0-9]{4}))
            (?:[T\s](?<hour>[0-9]{1,2}):(?<minute>[0-9]{2})(?::(?<second>[0-9]{2})(?:\.0+)?)?)?$
            """,
        RegexOptions.IgnorePatternWhitespace
    )]
    private static partial Regex Forms();
}
