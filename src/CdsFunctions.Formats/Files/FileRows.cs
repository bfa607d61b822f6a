using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>One row of a file, by the names of its kind's columns. Any other column is the sender's own business.</summary>
public sealed record FileRow(int Line, IReadOnlyDictionary<string, string> Cells);

/// <summary>Finds rows in a file again, to show them to a person.</summary>
public static class FileRows
{
    /// <summary>Some lines as they were written, faults and all, as far as the file can be read.</summary>
    public static async Task<List<FileRow>> AsWrittenAsync(FileKind kind, Stream file, IReadOnlySet<int> lines)
    {
        List<FileRow> found = [];
        try
        {
            var source = await CsvSource.OpenAsync(file, kind.Options.MostLines);
            var header = FileHeader.Read(source, kind.Columns);
            while (found.Count < lines.Count && await source.NextAsync(header.Separator) is { } block)
            {
                using (block)
                {
                    var isWanted = lines.Any(line =>
                        line >= block.FirstLine && line <= block.FirstLine + block.LineEnds
                    );
                    for (
                        var cursor = block.Cursor(header.Separator);
                        isWanted && cursor.MoveNext() && !cursor.IsTooLong;

                    )
                    {
                        if (lines.Contains(cursor.Line))
                        {
                            found.Add(RowAt(cursor, header, kind));
                        }
                    }
                }
            }
        }
        catch (UnreadableFileException)
        {
            // The file's answer already says why.
        }

        return found;
    }

    /// <summary>The good rows that are wanted, in the form in which the house read them.</summary>
    public static Task<List<FileRow>> AsReadAsync(FileKind kind, Stream file, Func<FileRow, bool> wanted)
    {
        return BlockReader
            .ReadAsync(file, kind.Columns, kind.Options.MostLines, Search)
            .SelectMany(block => block.Result)
            .ToListAsync()
            .AsTask();

        List<FileRow> Search(Row row)
        {
            List<FileRow> found = [];
            while (row.MoveNext())
            {
                var read = new FileRow(
                    row.Line,
                    kind.Columns.ToDictionary(column => column.Name, column => column.Canonical(row))
                );
                if (!row.IsBad && wanted(read))
                {
                    found.Add(read);
                }
            }

            return found;
        }
    }

    private static FileRow RowAt(CsvCursor cursor, FileHeader header, FileKind kind) =>
        new(
            cursor.Line,
            kind.Columns.Where(column => header.Places[column.Index] >= 0)
                .ToDictionary(
                    column => column.Name,
                    column =>
                        header.Places[column.Index] is var place && place < cursor.Count
                            ? CsvText.Decode(cursor[place])
                            : ""
                )
        );
}
