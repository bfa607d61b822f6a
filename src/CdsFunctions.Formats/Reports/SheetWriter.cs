using System.Text;
using System.Text.Encodings.Web;
using System.Text.Json;
using System.Text.Unicode;
using CdsFunctions.Formats.Csv;

namespace CdsFunctions.Formats.Reports;

/// <summary>Streams a sheet as CSV or JSON. Memory use does not grow with the number of rows.</summary>
public static class SheetWriter
{
    private const int FlushAt = 32 << 10;

    /// <summary>
    /// JSON options that leave accented letters readable, and escape characters that could start markup.
    /// </summary>
    public static readonly JsonWriterOptions JsonOptions = new()
    {
        Encoder = JavaScriptEncoder.Create(UnicodeRanges.All),
    };

    public static async Task WriteCsvAsync(this Sheet sheet, Stream output, CancellationToken cancellation = default)
    {
        var text = new StringBuilder().AppendRow(sheet.Columns);
        foreach (var row in sheet.Rows)
        {
            text.AppendRow(row, cell => cell.Csv);
            if (text.Length >= FlushAt)
            {
                await FlushAsync();
            }
        }

        await FlushAsync();

        async Task FlushAsync()
        {
            await output.WriteAsync(Encoding.UTF8.GetBytes(text.ToString()), cancellation);
            text.Clear();
        }
    }

    /// <summary>
    /// Writes a sheet as a JSON array of objects. Numbers are written exactly, and a blank cell is null.
    /// </summary>
    public static async Task WriteJsonAsync(
        this Sheet sheet,
        Utf8JsonWriter json,
        CancellationToken cancellation = default
    )
    {
        json.WriteStartArray();
        foreach (var row in sheet.Rows)
        {
            WriteRow(json, sheet.Columns, row);
            if (json.BytesPending >= FlushAt)
            {
                await json.FlushAsync(cancellation);
            }
        }

        json.WriteEndArray();
    }

    public static void WriteRow(Utf8JsonWriter json, IReadOnlyList<string> columns, Cell[] row)
    {
        json.WriteStartObject();
        WriteCells(json, columns, row);
        json.WriteEndObject();
    }

    /// <summary>Writes a row's cells as properties of the JSON object that is currently open.</summary>
    public static void WriteCells(Utf8JsonWriter json, IReadOnlyList<string> columns, Cell[] row)
    {
        for (var column = 0; column < row.Length; column++)
        {
            var cell = row[column];
            json.WritePropertyName(columns[column]);
            if (cell is { IsNumber: true, Text: { } number })
            {
                json.WriteRawValue(number, skipInputValidation: true);
            }
            else
            {
                json.WriteStringValue(cell.Text is "" ? null : cell.Text);
            }
        }
    }
}
