using System.Runtime.CompilerServices;
using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Files;

/// <summary>
/// Detects when some columns have the same text as in an earlier row, so that they need not be parsed again. It suits
/// columns that seldom change from one row to the next.
/// </summary>
internal sealed class RepeatedColumnDetector(Row row, params Column[] columns)
{
    private readonly int[] places = [.. columns.Select(row.PlaceOf).Where(place => place >= 0)];
    private readonly CellKey[] keys = new CellKey[columns.Length];
    private bool isKnown;

    /// <summary>Returns true if the current row has the same text as the remembered row in all the columns.</summary>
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

    /// <summary>
    /// Remembers the current row for later comparisons, provided that no fault has been found in it so far.
    /// </summary>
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
