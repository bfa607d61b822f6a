namespace CdsFunctions.Formats.Reports;

/// <summary>
/// The columns in which a type of row is shown. Each column has a name and a function that gives its cell.
/// </summary>
public sealed class Layout<T> : List<(string Name, Func<T, Cell> Cell)>
{
    public IReadOnlyList<string> Names => ConvertAll(column => column.Name);

    public void Add(string name, Func<T, Cell> cell) => Add((name, cell));

    /// <summary>Adds all the columns of another layout, applied to a part of each row.</summary>
    public void Add<TPart>(Layout<TPart> layout, Func<T, TPart> part) =>
        layout.ForEach(column => Add(column.Name, row => column.Cell(part(row))));

    public Sheet Show(IEnumerable<T> rows) => new(Names, rows.Select(CellsOf));

    public Cell[] CellsOf(T row)
    {
        var cells = new Cell[Count];
        for (var column = 0; column < cells.Length; column++)
        {
            cells[column] = this[column].Cell(row);
        }

        return cells;
    }
}
