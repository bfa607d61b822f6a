using System.Text;
using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>
/// Parses numbers and dates that are not in their standard form, such as "1 200,50". A value that could be read in two
/// ways is read by the convention that the other values in its block follow. If those values do not settle the
/// question, the value is refused.
/// </summary>
internal sealed class LenientValueParser(CsvBlock block, FileHeader header, IReadOnlyList<Column> columns)
{
    private readonly Lazy<Convention> decimals = new(() =>
        Survey(block, header, columns.Where(column => column.Shape == Shape.Number), text =>
        {
            var (point, comma) = WrittenNumber.Of(text);
            return (point, comma);
        })
    );

    private readonly Lazy<Convention> order = new(() =>
        Survey(block, header, columns.Where(column => column.Shape >= Shape.Date), text =>
        {
            var (day, month, _) = WrittenDate.Of(text);
            return (day, month);
        })
    );

    /// <summary>
    /// Which of two conventions a block follows, judged by the values that fit only one of them. For numbers, the first
    /// is a decimal point and the second a decimal comma. For dates, the first puts the day first and the second puts
    /// the month first.
    /// </summary>
    [Flags]
    private enum Convention : byte
    {
        None = 0,
        First = 1,
        Second = 2,
    }

    /// <summary>Whether the block could contain a decimal comma.</summary>
    public bool MayHaveCommas { get; } = header.Separator != ',' || block.HasQuotes;

    public Refusal? Read<T>(ReadOnlySpan<byte> cell, Column<T> column, out T value)
    {
        var (field, text) = (column.Field, CsvText.Decode(cell));
        var asWritten = field.Read(text, column.Name, out value);
        if (asWritten is not null && Fields.ScientificNotation().IsMatch(text))
        {
            return field.Code.At(
                column.Name,
                $"{CsvText.Shown(text)} {Fields.Rounded}.",
                "Format the column as text, and enter the value again."
            );
        }

        var (plain, refusal) = field.Shape switch
        {
            Shape.Number => Number(text, column, isPlain: asWritten is null),
            Shape.Date or Shape.Time => Date(text, column),
            _ => default,
        };
        return refusal
            ?? (
                plain is null ? asWritten
                : field.Parse(Encoding.UTF8.GetBytes(plain), out value) is { } fault
                    ? field.Code.At(column.Name, $"{CsvText.Shown(text)} {fault}.")
                : null
            );
    }

    private static Convention Survey(
        CsvBlock block,
        FileHeader header,
        IEnumerable<Column> columns,
        Func<string, (string? First, string? Second)> read
    )
    {
        var places = columns.Select(column => header.Places[column.Index]).Where(place => place >= 0).ToList();
        var seen = Convention.None;
        for (var cursor = block.Cursor(header.Separator); cursor.MoveNext();)
        {
            foreach (
                var place in places.Where(place =>
                    place < cursor.Count && cursor[place].ContainsAnyExceptInRange((byte)'0', (byte)'9')
                )
            )
            {
                seen |= read(CsvText.Decode(cursor[place])) switch
                {
                    (not null, null) => Convention.First,
                    (null, not null) => Convention.Second,
                    _ => Convention.None,
                };
            }
        }

        return seen;
    }

    private (string?, Refusal?) Number<T>(string text, Column<T> column, bool isPlain)
    {
        var (point, comma) = WrittenNumber.Of(text);
        if (point is null || comma is null || point == comma)
        {
            return (point ?? comma, null);
        }

        // People who write a decimal comma do not separate columns with commas. In Canada they also group thousands
        // with spaces.
        var (side, hasPoint) = (decimals.Value, text.Contains('.', StringComparison.Ordinal));
        var chosen = side switch
        {
            Convention.First => point,
            Convention.Second when !hasPoint => comma,
            Convention.None when !hasPoint => CommaIsRuledOut() ? point : null,
            Convention.None when !Fits(point) => point,

            // Three decimals are usual in a price. In an amount of money, they suggest a thousands separator.
            Convention.None when isPlain && (CommaIsRuledOut() || Fits("0.001")) => point,
            _ => null,
        };
        return chosen is not null
            ? (chosen, null)
            : (
                null,
                column.Field.Code.At(
                    column.Name,
                    $"{CsvText.Shown(text)} could be {point} or {comma}, and the rest of the file does not settle which.",
                    "Write the one that you mean, without a separator for thousands. Add a zero after three decimals."
                )
            );

        bool CommaIsRuledOut() => header.Separator == ',' || !Fits(comma);

        bool Fits(string plain) => column.Field.Parse(Encoding.UTF8.GetBytes(plain), out _) is null;
    }

    private (string?, Refusal?) Date<T>(string text, Column<T> column)
    {
        var (dayFirst, monthFirst, time) = WrittenDate.Of(text);
        var chosen =
            dayFirst is null || monthFirst is null || dayFirst == monthFirst ? dayFirst ?? monthFirst
            : order.Value == Convention.First ? dayFirst
            : order.Value == Convention.Second ? monthFirst
            : null;
        return chosen is not null ? (chosen + (column.Shape == Shape.Date && time == "T00:00:00" ? "" : time), null)
            : dayFirst is null ? default
            : (
                null,
                column.Field.Code.At(
                    column.Name,
                    $"{CsvText.Shown(text)} could be {dayFirst} or {monthFirst}, and the rest of the file does not settle which."
                )
            );
    }
}
