using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>Parses the blocks of a file in parallel.</summary>
internal static class BlockReader
{
    /// <summary>Parses a few blocks at a time, and yields their results in file order.</summary>
    public static async IAsyncEnumerable<(T Result, int Rows, Refusals Refusals)> ReadAsync<T>(
        Stream file,
        IReadOnlyList<Column> columns,
        int mostLines,
        Func<Row, T> read
    )
    {
        var source = await CsvSource.OpenAsync(file, mostLines);
        var header = FileHeader.Read(source, columns);
        Queue<Task<(T, int, Refusals)>> reading = [];
        while (await source.NextAsync(header.Separator) is { } block)
        {
            reading.Enqueue(
                Task.Run(() =>
                {
                    using (block)
                    {
                        var row = new Row(block, header, columns);
                        return (read(row), row.Count, row.Refusals);
                    }
                })
            );
            if (reading.Count > Environment.ProcessorCount)
            {
                yield return await reading.Dequeue();
            }
        }

        foreach (var task in reading)
        {
            yield return await task;
        }
    }

    /// <summary>
    /// Returns a file's valid rows and every fault. <c>Lines</c> is null if the whole file is unreadable.
    /// </summary>
    public static async Task<(List<Line<T>>? Lines, int Rows, Refusals Refusals)> ReadAllAsync<T>(
        Stream file,
        IReadOnlyList<Column> columns,
        int mostLines,
        Func<Row, List<Line<T>>> readBlock
    )
    {
        List<Line<T>> lines = [];
        var refusals = new Refusals();
        var rows = 0;
        try
        {
            await foreach (var block in ReadAsync(file, columns, mostLines, readBlock))
            {
                lines.AddRange(block.Result);
                refusals.Add(block.Refusals);
                rows += block.Rows;
                if (refusals.Count > FileLimits.Errors)
                {
                    var stopped = FileLimits.Passed(
                        $"Reading stopped after {FileLimits.Errors:N0} errors, and no row was taken.",
                        "Correct the errors that are listed."
                    );
                    return (null, 0, new([stopped, .. refusals.InLineOrder]));
                }
            }
        }
        catch (UnreadableFileException unreadable)
        {
            return (null, 0, new(unreadable.Refusals));
        }

        return (lines, rows, refusals);
    }

    public static Func<Row, List<Line<T>>> EachRow<T>(Func<Row, T> read) =>
        row =>
        {
            List<Line<T>> lines = [];
            while (row.MoveNext())
            {
                var value = read(row);
                if (!row.IsBad)
                {
                    lines.Add(new(row.Line, value));
                }
            }

            return lines;
        };
}
