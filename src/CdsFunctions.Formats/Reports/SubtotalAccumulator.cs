using System.Globalization;

namespace CdsFunctions.Formats.Reports;

/// <summary>Computes a sheet's subtotals one row at a time, so that the rows need not be kept in memory.</summary>
public sealed class SubtotalAccumulator(Sheet sheet)
{
    private readonly List<Level> levels =
    [
        .. sheet.Subtotals.Select(subtotal => new Level(
            PlacesOf(sheet, subtotal.By),
            PlacesOf(sheet, subtotal.Of),
            []
        )),
    ];

    /// <summary>
    /// One sheet for each declared subtotal, with only that subtotal's columns. Read these sheets after all the rows
    /// have been added.
    /// </summary>
    public IEnumerable<Sheet> Sheets =>
        levels.Select(level => new Sheet(
            [.. level.By.Concat(level.Of).Select(place => sheet.Columns[place])],
            level.Sums.Values.Select(total =>
                (Cell[])
                    [
                        .. total.Key,
                        .. total.Sums.Select(sum => new Cell(
                            sum.ToString(CultureInfo.InvariantCulture),
                            CellKind.Number
                        )),
                    ]
            )
        ));

    public Cell[] Add(Cell[] row)
    {
        foreach (var level in levels)
        {
            var key = Array.ConvertAll(level.By, place => row[place]);
            var name = string.Join('\n', key.Select(cell => cell.Text));
            level.Sums.TryAdd(name, (key, new decimal[level.Of.Length]));
            foreach (var (index, place) in level.Of.Index())
            {
                level.Sums[name].Sums[index] += decimal.Parse(row[place].Text ?? "0", CultureInfo.InvariantCulture);
            }
        }

        return row;
    }

    private static int[] PlacesOf(Sheet sheet, string names) =>
        Array.ConvertAll(names.Split(' '), name => sheet.Columns.Index().Single(column => column.Item == name).Index);

    /// <summary>
    /// The running sums of one subtotal, with the indexes of its grouping columns and its summed columns.
    /// </summary>
    private sealed record Level(int[] By, int[] Of, OrderedDictionary<string, (Cell[] Key, decimal[] Sums)> Sums);
}
