using System.Buffers;

namespace CdsFunctions.Formats.Csv;

/// <summary>
/// Walks the records of UTF-8 CSV in place (RFC 4180, with any line ending). It is our own because trades
/// must go from bytes to columns of integers with no decoding, in blocks that are parsed side by side.
/// </summary>
internal sealed class CsvCursor(byte[] text, int start, int end, byte separator, int firstLine)
{
    private const byte Quote = (byte)'"';

    public static readonly Refusal TooLong = FileLimits.Passed(
        $"The row runs on for more than {FileLimits.RowBytes >> 10} kB.",
        "Look for a quote that never closes, or for missing line ends."
    );

    private static readonly SearchValues<byte> Padding = SearchValues.Create(" \t"u8);

    private readonly List<(int Start, int End, bool HasDoubledQuotes)> cells = [];

    /// <summary>The line on which the current record starts.</summary>
    public int Line { get; private set; }

    public int NextLine { get; private set; } = firstLine;

    /// <summary>Where the next record starts.</summary>
    public int Position { get; private set; } = start;

    public int Count => cells.Count;

    /// <summary>The record ran to the end of the text inside quotes.</summary>
    public bool IsUnclosed { get; private set; }

    /// <summary>The record is past the limit, and neither it nor what follows can be relied on.</summary>
    public bool IsTooLong { get; private set; }

    /// <summary>The text ends in this record, with no line end.</summary>
    public bool IsUnfinished { get; private set; }

    /// <summary>The index of a cell with text after its closing quote, or -1.</summary>
    public int StrayQuoteAt { get; private set; }

    /// <summary>A cell, without its quotes and padding.</summary>
    public ReadOnlySpan<byte> this[int index]
    {
        get
        {
            var (from, to, hasDoubledQuotes) = cells[index];
            var cell = text.AsSpan(from..to);
            if (cell.Length > 0 && (cell[0] <= ' ' || cell[^1] <= ' '))
            {
                cell = cell.Trim(" \t"u8);
            }

            cell = hasDoubledQuotes ? Undouble(cell) : cell;

            // ="007" is how a program keeps a spreadsheet from dropping the zeros.
            return cell is [(byte)'=', Quote, .. var kept, Quote] && !kept.Contains(Quote) ? kept : cell;
        }
    }

    public static int CountLineEnds(ReadOnlySpan<byte> text) =>
        text.Count((byte)'\n') + (text.Contains((byte)'\r') ? text.Count((byte)'\r') - text.Count("\r\n"u8) : 0);

    public int CountFilled() => Enumerable.Range(0, Count).Count(index => !this[index].IsEmpty);

    public bool IsBlankFrom(int index)
    {
        while (index < Count && this[index].IsEmpty)
        {
            index++;
        }

        return index >= Count;
    }

    public bool MoveNext()
    {
        if (Position >= end)
        {
            return false;
        }

        cells.Clear();
        (Line, IsUnclosed, StrayQuoteAt) = (NextLine, false, -1);
        var at = ReadCell(Position);
        while (at < end && text[at] == separator && at - Position <= FileLimits.RowBytes)
        {
            at = ReadCell(at + 1);
        }

        IsTooLong = at - Position > FileLimits.RowBytes;
        IsUnfinished = at == end;
        Position = Math.Min(end, at + (text.AsSpan(at..end).StartsWith("\r\n"u8) ? 2 : 1));
        NextLine++;
        return true;
    }

    private static byte[] Undouble(ReadOnlySpan<byte> cell)
    {
        var single = new List<byte>(cell.Length);
        for (var index = 0; index < cell.Length; index += cell[index] == Quote ? 2 : 1)
        {
            single.Add(cell[index]);
        }

        return [.. single];
    }

    /// <summary>Returns the position of the separator or line end that follows the cell.</summary>
    private int ReadCell(int from)
    {
        var opening = from;
        while (opening < end && text[opening] == ' ')
        {
            opening++;
        }

        if (opening < end && text[opening] == Quote)
        {
            return ReadQuotedCell(opening + 1);
        }

        var to = EndOfCell(from);
        cells.Add((from, to, false));
        return to;
    }

    private int ReadQuotedCell(int from)
    {
        var closing = NextQuote(from);
        var hasDoubledQuotes = false;
        while (closing + 1 < end && text[closing + 1] == Quote)
        {
            hasDoubledQuotes = true;
            closing = NextQuote(closing + 2);
        }

        NextLine += CountLineEnds(text.AsSpan(from..closing));
        cells.Add((from, closing, hasDoubledQuotes));
        if (closing == end)
        {
            IsUnclosed = true;
            return end;
        }

        var to = EndOfCell(closing + 1);
        if (text.AsSpan((closing + 1)..to).ContainsAnyExcept(Padding))
        {
            StrayQuoteAt = cells.Count - 1;
        }

        return to;
    }

    private int NextQuote(int from) => text.AsSpan(from..end).IndexOf(Quote) is var found and >= 0 ? from + found : end;

    private int EndOfCell(int from) =>
        text.AsSpan(from..end).IndexOfAny(separator, (byte)'\n', (byte)'\r') is var found and >= 0 ? from + found : end;
}
