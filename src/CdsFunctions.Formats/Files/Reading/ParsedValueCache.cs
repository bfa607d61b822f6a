using System.Runtime.CompilerServices;
using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>
/// Reads a column in which a few values recur, such as a code or a date, within one block. A spelling is read and checked
/// as any other the first time that it is met. If it was good, it is only recognised after that.
/// </summary>
/// <param name="read">Reads the column in the current row.</param>
internal sealed class ParsedValueCache<T>(Row row, Column column, Func<T> read)
    where T : struct
{
    private readonly int place = row.PlaceOf(column);
    private readonly CellMap<T> known = new();

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public T Get() => known.TryGetInFirstSlot(row.KeyOf(place), out var value) ? value : FindOrParse();

    private T FindOrParse()
    {
        var key = row.KeyOf(place);
        if (known.Find(key) is { } found)
        {
            return found;
        }

        var value = read();
        if (!row.IsBad && key != CellKey.None)
        {
            known.Add(key, value);
        }

        return value;
    }
}
