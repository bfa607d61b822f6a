using System.Globalization;

namespace CdsFunctions.Formats.Reports;

/// <summary>Adds up a sheet's subtotals as its rows go by, so that the rows need not be kept.</summary>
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

    /// <summary>One sheet for each level, with only that level's columns. Read them after the rows.</summary>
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

    private sealed record Level(int[] By, int[] Of, OrderedDictionary<string, (Cell[] Key, decimal[] Sums)> Sums);
}
