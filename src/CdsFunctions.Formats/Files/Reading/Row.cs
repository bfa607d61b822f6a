using System.Runtime.CompilerServices;
using System.Text;
using System.Text.RegularExpressions;
using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>
/// Steps through the rows of one block of a file, reads their values, and collects every fault in them.
/// </summary>
public sealed partial class Row
{
    private readonly CsvCursor cursor;
    private readonly FileHeader header;
    private readonly LenientValueParser lenientParser;
    private bool isExplained;

    internal Row(CsvBlock block, FileHeader header, IReadOnlyList<Column> columns)
    {
        lenientParser = new(block, header, columns);
        cursor = block.Cursor(header.Separator);
        this.header = header;
        Capacity = Math.Min(block.LineEnds, (block.End - block.Start) / header.Width) + 1;
    }

    public int Line => cursor.Line;

    /// <summary>Whether the row has been refused, so that its values are not to be relied on.</summary>
    public bool IsBad { get; private set; }

    /// <summary>The most rows that the block can hold.</summary>
    internal int Capacity { get; }

    internal int Count { get; private set; }

    internal Refusals Refusals { get; } = new();

    public T Get<T>(Column<T> column)
    {
        var text = Cell(column);
        var value = column.Default;
        if (!text.IsEmpty)
        {
            var isPlain = column.Field.Parse(text, out value) is null;
            if (
                !isPlain
                || (lenientParser.MayHaveCommas && column.Shape == Shape.Number && WrittenNumber.CouldBeGrouped(text))
            )
            {
                var refusal = lenientParser.Read(text, column, out value);
                value = refusal is null ? value : default!;
                Refuse(refusal);
            }
        }
        else if (column.IsRequired)
        {
            var code = column.Field.Code == Refused.BadQuantity ? Refused.BadQuantity : Refused.MissingValue;
            Refuse(code.At(column.Name, $"There is no {column.Name}."));
        }

        return value;
    }

    /// <summary>
    /// Reports a bad value but keeps the row, so that the book can find its other faults. Only for kinds judged whole.
    /// </summary>
    public T GetAndKeepRow<T>(Column<T> column)
    {
        var wasBad = IsBad;
        var value = Get(column);
        IsBad = wasBad;
        return value;
    }

    /// <summary>An identifier as UTF-8, without making a string of it when it is plain.</summary>
    public ReadOnlySpan<byte> GetUtf8(Column<string> column)
    {
        var text = Cell(column);
        var isPlain = text.Length is > 0 and <= Fields.MaxText && !text.ContainsAnyExceptInRange((byte)'-', (byte)'z');
        return isPlain ? text : Encoding.UTF8.GetBytes(Get(column) ?? "");
    }

    /// <summary>Refuses a row whose values are each good but do not go together.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void RefuseIf(bool condition, RefusalCode code, Column column, string message, string? remedy = null)
    {
        if (condition && !IsBad)
        {
            Refuse(code.At(column.Name, message, remedy));
        }
    }

    /// <summary>
    /// Moves to the next row that has the header's shape. Blank rows are passed over, and others refused.
    /// </summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal bool MoveNext()
    {
        while (Refusals.Count <= FileLimits.Errors && cursor.MoveNext())
        {
            if (cursor.IsUnclosed)
            {
                throw new UnreadableFileException(
                    Refused.BadQuote.At(NameOf(cursor.Count - 1), "A quote opens and never closes.").On(Line)
                );
            }

            if (cursor.IsTooLong)
            {
                throw new UnreadableFileException(CsvCursor.TooLong.On(Line));
            }

            if (!cursor.IsBlankFrom(0))
            {
                Count++;
                IsBad = isExplained = false;
                if (cursor.Count != header.Width || cursor.StrayQuoteAt >= 0)
                {
                    Refuse(ShapeFault());
                }

                if (!IsBad)
                {
                    return true;
                }
            }
        }

        return false;
    }

    /// <summary>Its cell in each row, or -1.</summary>
    internal int PlaceOf(Column column) => header.Places[column.Index];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    internal CellKey KeyOf(int place) => place < 0 ? default : cursor.KeyOf(place);

    private Refusal? ShapeFault()
    {
        var (count, width) = (cursor.Count, header.Width);
        if (cursor.StrayQuoteAt >= 0)
        {
            return Refused.BadQuote.At(NameOf(cursor.StrayQuoteAt), "There is text after a closing quote.");
        }

        if (count >= width && cursor.IsBlankFrom(width) && !(count > header.Names.Length && HasSplitNumber()))
        {
            return null;
        }

        var counts = $"has {Wording.Count(count, "value")} and the header has {width}.";
        return count < width && cursor.IsUnfinished
            ? Refused.BadRow.At(
                NameOf(count),
                $"The file is cut short: its last row {counts}",
                "Save or send it again, whole."
            )
            : Refused.BadRow.At(NameOf(count), $"The row {counts}");
    }

    /// <summary>An empty value at the end of a row may have been pushed there by a comma in a number.</summary>
    private bool HasSplitNumber() =>
        header.Separator == ','
        && Enumerable
            .Range(1, cursor.Count - 1)
            .Any(cell => Numbers.TryDigits(cursor[cell - 1], out _) && Numbers.TryDigits(cursor[cell], out _));

    /// <summary>A row that is not data at all gets one error that says so, and not one for each column.</summary>
    private Refusal? NotData()
    {
        var first = Enumerable.Range(0, cursor.Count).First(cell => !cursor[cell].IsEmpty);
        var text = CsvText.Decode(cursor[first]);
        return Totals().IsMatch(text) ? Refused.BadRow.At(NameOf(first), "This is a row of totals.", "Delete it.")
            : text.Equals(NameOf(first), StringComparison.OrdinalIgnoreCase)
                ? Refused.BadRow.At(NameOf(first), "This is the header again.", "Delete it.")
            : null;
    }

    [GeneratedRegex(@"^(grand |sub-?|sous-)?(totals?|totaux|sum|somme)( \p{L}+)?\s*:?$", RegexOptions.IgnoreCase)]
    private static partial Regex Totals();

    private string NameOf(int cell) => header.Names[Math.Min(cell, header.Width - 1)];

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private ReadOnlySpan<byte> Cell(Column column) => PlaceOf(column) is var place and >= 0 ? cursor[place] : [];

    private void Refuse(Refusal? refusal)
    {
        if (refusal is null)
        {
            return;
        }

        if (!isExplained)
        {
            var notData = IsBad ? null : NotData();
            isExplained = notData is not null;
            Refusals.Add((notData ?? refusal).On(Line));
        }

        IsBad = true;
    }
}
