using System.Text;
using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>
/// Steps through the rows of one block of a file, reads their values, and collects every fault in them.
/// </summary>
public sealed class Row
{
    private readonly CsvCursor cursor;
    private readonly Header header;

    internal Row(CsvBlock block, Header header)
    {
        cursor = block.Cursor(header.Separator);
        this.header = header;
        Capacity = CsvCursor.CountLineEnds(block.Text.AsSpan(block.Start..block.End)) + 1;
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
            Refuse(column.Field.Read(text, column.Name, out value));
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
    internal bool MoveNext()
    {
        while (cursor.MoveNext())
        {
            if (cursor.IsUnclosed)
            {
                throw new UnreadableFileException(
                    Refused.BadQuote.At(NameOf(cursor.Count - 1), "A quote opens and never closes.").On(Line)
                );
            }

            if (!cursor.IsBlankFrom(0))
            {
                Count++;
                IsBad = false;
                Refuse(ShapeFault());
                if (!IsBad)
                {
                    return true;
                }
            }
        }

        return false;
    }

    private Refusal? ShapeFault()
    {
        var width = header.Names.Length;
        if (cursor.StrayQuoteAt >= 0)
        {
            return Refused.BadQuote.At(NameOf(cursor.StrayQuoteAt), "There is text after a closing quote.");
        }

        var isShort = cursor.Count < width && header.Names.AsSpan(cursor.Count).ContainsAnyExcept("");
        return isShort || !cursor.IsBlankFrom(width)
            ? Refused.BadRow.At(
                NameOf(cursor.Count),
                $"The row has {Wording.Count(cursor.Count, "value")} and the header has {width}."
            )
            : null;
    }

    private string NameOf(int cell) => header.Names[Math.Min(cell, header.Names.Length - 1)];

    private ReadOnlySpan<byte> Cell(Column column) =>
        header.Places[column.Index] is var place and >= 0 ? cursor[place] : [];

    private void Refuse(Refusal? refusal)
    {
        if (refusal is not null)
        {
            Refusals.Add(refusal.On(Line));
            IsBad = true;
        }
    }
}
