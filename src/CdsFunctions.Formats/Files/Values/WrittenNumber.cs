using System.Text.RegularExpressions;

namespace CdsFunctions.Formats.Files;

/// <summary>
/// The possible readings of a number as a person wrote it. Each reading is in standard form, or is null if the text is
/// not well formed under that convention.
/// </summary>
/// <param name="WithPoint">The reading in which a point marks the decimals, as in 1,200.50.</param>
/// <param name="WithComma">The reading in which a comma marks the decimals, as in 1 200,50.</param>
internal readonly partial record struct WrittenNumber(string? WithPoint, string? WithComma)
{
    public static WrittenNumber Of(string text) =>
        Trimmings().Match(text) is { Success: true } match
            ? new(Plain(match, Pointed()), Plain(match, Commaed()))
            : default;

    /// <summary>
    /// Returns true if the point in a standard number, such as 1.200, could be the thousands separator of someone who
    /// writes a decimal comma.
    /// </summary>
    public static bool CouldBeGrouped(ReadOnlySpan<byte> text) =>
        text is [not (byte)'0', .., (byte)'.', _, _, _] && text.Length <= 7;

    private static string? Plain(Match trimmed, Regex convention)
    {
        if (convention.Match(trimmed.Groups["digits"].Value) is not { Success: true } match)
        {
            return null;
        }

        var whole = string.Concat(match.Groups["whole"].Value.Where(char.IsAsciiDigit)).PadLeft(3, '0');
        var fraction = match.Groups["fraction"].Value;
        (whole, fraction) = trimmed.Groups["percent"].Success
            ? (whole[..^2], whole[^2..] + fraction)
            : (whole, fraction);
        var sign = trimmed.Groups["minus"].Success ? "-" : "";
        return $"{sign}{whole.TrimStart('0').PadLeft(1, '0')}.{fraction}".TrimEnd('0').TrimEnd('.');
    }

    [GeneratedRegex(
        @"^(?:\+|(?<minus>[-\u2212]))?(?:\$\s*)?(?<digits>[0-9.,](?:[0-9.,'\u2019\s]{0,40}[0-9])?)\s*(?:\$|(?<percent>%))?$"
    )]
    private static partial Regex Trimmings();

    [GeneratedRegex(
        @"^(?=.*[0-9])(?<whole>[0-9]*|[1-9][0-9]{0,2}(?:[,'\u2019\s][0-9]{3})+)(?:\.(?<fraction>[0-9]+))?$"
    )]
    private static partial Regex Pointed();

    [GeneratedRegex(@"^(?=.*[0-9])(?<whole>[0-9]*|[1-9][0-9]{0,2}(?:[.'\u2019\s][0-9]{3})+)(?:,(?<fraction>[0-9]+))?$")]
    private static partial Regex Commaed();
}
