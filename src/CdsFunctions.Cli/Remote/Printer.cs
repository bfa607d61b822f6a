using System.CommandLine;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using Spectre.Console;
using Table = Spectre.Console.Table;

namespace CdsFunctions.Cli.Remote;

/// <summary>
/// Prints a house's responses, as tables and sentences for a person or as JSON for a script. Remarks go to standard
/// error, so that standard output holds only the result.
/// </summary>
internal sealed class Printer(InvocationConfiguration console, bool isJson)
{
    private const int RowsInTable = 1000;

    // A wrapped code or amount could be misread, so a table is as wide as it needs to be.
    private const int Unbounded = 100_000;

    private static readonly JsonSerializerOptions Readable = new()
    {
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
    };

    public bool IsJson => isJson;

    public TextWriter Output => console.Output;

    /// <summary>
    /// Replaces control characters with spaces. Text from a house may have been written by another party, and must not
    /// be able to send escape sequences to the terminal.
    /// </summary>
    public static string Plain(string text) =>
        string.Concat(text.Select(character => char.IsControl(character) ? ' ' : character));

    public void Remark(string text) => console.Error.WriteLine(Plain(text));

    /// <summary>Prints the JSON if the user asked for JSON, and otherwise prints the given lines.</summary>
    public void Show(JsonElement json, params IEnumerable<string> lines)
    {
        foreach (var line in isJson ? [JsonSerializer.Serialize(json, Readable)] : lines.Select(Plain))
        {
            Output.WriteLine(line);
        }
    }

    /// <summary>
    /// Prints a list that arrives in pages. In JSON, all the pages are merged into one <c>{"items": […]}</c> object.
    /// </summary>
    public async Task ListAsync(IAsyncEnumerable<JsonElement> pages, string ifEmpty, params string[] only)
    {
        var count = 0;
        await foreach (var page in pages)
        {
            foreach (var rows in page.EnumerateArray().Chunk(RowsInTable))
            {
                if (isJson)
                {
                    var items = string.Join(",\n", rows.Select(row => JsonSerializer.Serialize(row, Readable)));
                    await Output.WriteAsync($"{(count == 0 ? "{\"items\":[" : ",")}\n{items}");
                }
                else
                {
                    Table(rows, only);
                }

                count += rows.Length;
            }
        }

        if (isJson)
        {
            await Output.WriteLineAsync(count == 0 ? "{\"items\":[]}" : "\n]}");
        }
        else if (count == 0)
        {
            await Output.WriteLineAsync(ifEmpty);
        }
    }

    public Task ListAsync(JsonElement list, string ifEmpty, params string[] only) =>
        ListAsync(new[] { list.GetProperty("items") }.ToAsyncEnumerable(), ifEmpty, only);

    /// <summary>Prints rows as a table. A column that is blank in every row is left out.</summary>
    /// <param name="only">The columns to show. If none are given, all columns are shown.</param>
    public void Table(JsonElement[] rows, params string[] only)
    {
        var names = only is [] ? rows[0].EnumerateObject().Select(member => member.Name) : only;
        var columns = names.Where(name => Array.Exists(rows, row => row.Text(name) is not "")).ToList();
        var table = new Table().Border(TableBorder.Rounded);
        foreach (var name in columns)
        {
            var isNumber = Array.Exists(rows, row => row.GetProperty(name).ValueKind == JsonValueKind.Number);
            table.AddColumn(new TableColumn(new Text(Plain(name))).Alignment(isNumber ? Justify.Right : Justify.Left));
        }

        Array.ForEach(rows, row => table.AddRow(columns.Select(name => new Text(Plain(row.Text(name))))));
        var screen = AnsiConsole.Create(
            new()
            {
                Out = new AnsiConsoleOutput(Output),
                Ansi = AnsiSupport.No,
                ColorSystem = ColorSystemSupport.NoColors,
                Enrichment = new() { UseDefaultEnrichers = false },
            }
        );
        screen.Profile.Width = Unbounded;
        screen.Write(table);
    }
}
