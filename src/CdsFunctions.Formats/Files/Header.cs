using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>
/// Where each declared column is in one file. Columns come in any order, and unknown ones are ignored.
/// </summary>
/// <param name="Places">For each declared column, its cell, or -1.</param>
internal sealed record Header(byte Separator, int Line, string[] Names, int[] Places)
{
    private const int LinesSearched = 20;

    /// <summary>
    /// Finds the line and separator that give the most of the columns, so a title above the header does no harm.
    /// </summary>
    public static Header Read(CsvSource source, IReadOnlyList<Column> columns)
    {
        var found = ",;\t"u8
            .ToArray()
            .SelectMany(separator => Candidates(source.Peek(separator), separator, columns))
            .OrderByDescending(header => header.Places.Count(place => place >= 0))
            .ThenBy(header => header.Line)
            .FirstOrDefault()
            ?? throw new UnreadableFileException(Refused.EmptyFile.Because("The file is empty."));
        if (found.Faults(columns).ToList() is [_, ..] faults)
        {
            throw new UnreadableFileException(faults);
        }

        var cursor = source.Peek(found.Separator);
        while (cursor.Line < found.Line && cursor.MoveNext())
        {
            // A line above the header that could be a row must not be dropped in silence.
            if (
                cursor.Line < found.Line
                && !cursor.IsBlankFrom(Math.Max(2, columns.Count(column => column.IsRequired) - 1))
            )
            {
                var remedy = "Put the header first, or leave only a title above it.";
                throw new UnreadableFileException(
                    Refused
                        .BadRow.Because($"This row is above the header, on line {found.Line}.", remedy)
                        .On(cursor.Line)
                );
            }
        }

        source.Skip(cursor);
        return found;
    }

    private static IEnumerable<Header> Candidates(CsvCursor cursor, byte separator, IReadOnlyList<Column> columns)
    {
        for (var tried = 0; tried < LinesSearched && cursor.MoveNext();)
        {
            if (!cursor.IsBlankFrom(0))
            {
                tried++;
                var names = Enumerable
                    .Range(0, cursor.Count)
                    .Select(cell => Normalise(CsvText.Decode(cursor[cell])))
                    .ToArray();
                yield return new(
                    separator,
                    cursor.Line,
                    names,
                    [.. columns.Select(column => Array.IndexOf(names, column.Name))]
                );
            }
        }
    }

    private static string Normalise(string name) => name.ToLowerInvariant().Replace(' ', '_').Replace('-', '_');

    private IEnumerable<Refusal> Faults(IReadOnlyList<Column> columns)
    {
        var required = string.Join(", ", columns.Where(column => column.IsRequired).Select(column => column.Name));
        foreach (var column in columns)
        {
            if (column.IsRequired && Places[column.Index] < 0)
            {
                yield return Refused
                    .MissingColumn.At(
                        column.Name,
                        $"The header has no column {column.Name}.",
                        $"The header needs: {required}."
                    )
                    .On(Line);
            }
            else if (Array.LastIndexOf(Names, column.Name) != Places[column.Index])
            {
                yield return Refused
                    .RepeatedColumn.At(column.Name, $"The header has {column.Name} more than once.")
                    .On(Line);
            }
        }
    }
}
