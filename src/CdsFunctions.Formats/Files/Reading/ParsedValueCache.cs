using System.Runtime.CompilerServices;
using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>
/// Caches the parsed values of one column within one block. It suits a column in which a few values recur, such as a
/// code or a date. The first time a text appears, it is parsed and validated as usual. If the text was valid, later
/// rows get its value from the cache.
/// </summary>
/// <param name="read">Parses the column's cell in the current row.</param>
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
