using System.Runtime.CompilerServices;
using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>Watches columns that seldom differ from one row to the next.</summary>
internal sealed class RepeatedColumnDetector(Row row, params Column[] columns)
{
    private readonly int[] places = [.. columns.Select(row.PlaceOf).Where(place => place >= 0)];
    private readonly CellKey[] keys = new CellKey[columns.Length];
    private bool isKnown;

    /// <summary>Whether the row has what the noted one had in all of them.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool MatchesRememberedRow()
    {
        var holds = isKnown;
        for (var index = 0; index < places.Length; index++)
        {
            holds &= row.KeyOf(places[index]) == keys[index];
        }

        return holds;
    }

    /// <summary>Takes the current row as the one to compare with, if it has been good so far.</summary>
    public void RememberRow()
    {
        isKnown = !row.IsBad;
        for (var index = 0; index < places.Length; index++)
        {
            keys[index] = row.KeyOf(places[index]);
            isKnown &= keys[index] != CellKey.None;
        }
    }
}
