using CdsFunctions.Formats.Reports;
using Spectre.Console;
using Table = Spectre.Console.Table;

namespace CdsFunctions.Cli.Demo;

/// <summary>
/// Prints the demo's narration and tables. Values from the books are printed as text, never as markup.
/// </summary>
internal sealed class DemoPrinter(IAnsiConsole console)
{
    private const int Indent = 7;

    /// <summary>Prints a line without wrapping it, so that a key or a path can be copied in one piece.</summary>
    public void Say(string text) => console.Profile.Out.Writer.WriteLine(text);

    public void Heading(string title)
    {
        console.WriteLine();
        console.Write(new Rule($"[bold]{Markup.Escape(title)}[/]").LeftJustified());
    }

    public void Event(Moment at, string text, Color? colour = null)
    {
        var grid = new Grid().AddColumn(new GridColumn().NoWrap().Width(Indent - 2).PadRight(2)).AddColumn();
        console.Write(grid.AddRow(new Text(at.TimeOfDay.Iso(), Color.Grey), new Text(text, colour ?? Color.Default)));
    }

    public void Comment(string text) =>
        console.Write(new Padder(new Text(text, new(decoration: Decoration.Bold)), new(Indent, 0, 0, 0)));

    /// <summary>Prints the chosen columns of a report as a table.</summary>
    public void Show(Sheet sheet, params string[] columns)
    {
        var places = Array.ConvertAll(columns, column => sheet.Columns.ToList().IndexOf(column));
        var rows = sheet.Rows.Select(row => Array.ConvertAll(places, place => row[place])).ToList();
        var table = new Table().RoundedBorder().BorderColor(Color.Grey);
        foreach (var (index, column) in columns.Index())
        {
            table.AddColumn(
                new TableColumn(column).Alignment(
                    rows.Exists(row => row[index].IsNumber) ? Justify.Right : Justify.Left
                )
            );
        }

        rows.ForEach(row => table.AddRow(row.Select(cell => new Text(Grouped(cell)))));
        console.Write(new Padder(table, new(Indent, 0, 0, 0)));
    }

    private static string Grouped(Cell cell) =>
        cell.IsNumber && decimal.TryParse(cell.Text, System.Globalization.CultureInfo.InvariantCulture, out var number)
            ? number.ToString($"N{number.Scale}", System.Globalization.CultureInfo.InvariantCulture)
            : cell.Text ?? "";
}
