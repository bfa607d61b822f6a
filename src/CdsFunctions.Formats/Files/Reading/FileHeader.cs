using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>
/// The header of one file, which says where each declared column is. Columns may be in any order, and unknown columns
/// are ignored.
/// </summary>
/// <param name="Places">
/// For each declared column, the index of its cell in a row, or -1 if the file lacks the column.
/// </param>
internal sealed record FileHeader(byte Separator, int Line, string[] Names, int[] Places)
{
    public static readonly Refusal TooWide = FileLimits.Passed(
        $"The file has more than {FileLimits.Columns:N0} columns.",
        "Delete the columns that are not needed."
    );

    private const int LinesSearched = 20;

    /// <summary>The number of cells up to and including the last column that has a name.</summary>
    public int Width { get; } = Array.FindLastIndex(Names, name => name.Length > 0) + 1;

    /// <summary>
    /// Finds the header by choosing the line and separator that match the most declared columns. A title above the
    /// header is therefore harmless.
    /// </summary>
    public static FileHeader Read(CsvSource source, IReadOnlyList<Column> columns)
    {
        var found = ",;\t|"u8
            .ToArray()
            .SelectMany(separator => Candidates(source.Peek(separator), separator, columns))
            .OrderByDescending(header => header.Places.Count(place => place >= 0))
            .ThenBy(header => header.Line)
            .FirstOrDefault()
            ?? throw new UnreadableFileException(
                source.Waiting.Length > FileLimits.RowBytes && source.Waiting.ContainsAnyExcept(" \t\r\n"u8)
                    ? CsvCursor.TooLong
                    : Refused.EmptyFile.Because("The file is empty.")
            );
        if (found.Names.Length > FileLimits.Columns)
        {
            throw new UnreadableFileException(TooWide.On(found.Line));
        }

        if (found.Faults(columns).ToList() is [_, ..] faults)
        {
            throw new UnreadableFileException(faults);
        }

        var cursor = source.Peek(found.Separator);
        while (cursor.Line < found.Line && cursor.MoveNext())
        {
            // A line above the header that could be a data row is refused, so that it is not silently dropped.
            if (
                cursor.Line < found.Line
                && cursor.CountFilled() > Math.Max(2, columns.Count(column => column.IsRequired) - 1)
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

    private static IEnumerable<FileHeader> Candidates(CsvCursor cursor, byte separator, IReadOnlyList<Column> columns)
    {
        for (var tried = 0; tried < LinesSearched && cursor.MoveNext() && !cursor.IsTooLong;)
        {
            if (!cursor.IsBlankFrom(0))
            {
                tried++;
                var names = Enumerable
                    .Range(0, cursor.Count)
                    .Select(cell => NameOf(CsvText.Decode(cursor[cell]), columns))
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

    /// <summary>
    /// Matches a header cell to a declared column, ignoring case and spacing. For example, "Trade ID" matches
    /// <c>trade_id</c>.
    /// </summary>
    private static string NameOf(string written, IReadOnlyList<Column> columns)
    {
        var letters = string.Concat(
            written.Where(character => !char.IsWhiteSpace(character) && character is not ('_' or '-' or '\uFEFF'))
        );
        return columns
            .FirstOrDefault(column =>
                column
                    .Name.Replace("_", "", StringComparison.Ordinal)
                    .Equals(letters, StringComparison.OrdinalIgnoreCase)
            )
            ?.Name
            ?? (letters is "" ? "" : CsvText.Shown(written));
    }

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
