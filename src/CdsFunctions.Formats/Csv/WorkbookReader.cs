using System.Globalization;
using System.IO.Compression;
using System.Text;
using System.Xml;
using CdsFunctions.Formats.Files;
using ExcelDataReader;

namespace CdsFunctions.Formats.Csv;

/// <summary>
/// Converts the only sheet of an <c>.xlsx</c> file to CSV. Each row's line number in the CSV is the same as its row
/// number in Excel.
/// </summary>
internal static class WorkbookReader
{
    // A spreadsheet keeps fifteen digits, so a number of this size or more may have been rounded.
    private const double LeastRounded = 1e15;

    static WorkbookReader() => Encoding.RegisterProvider(CodePagesEncodingProvider.Instance);

    public static async Task<Stream> ToCsvAsync(Stream file)
    {
        using var whole = new MemoryStream();
        await new MeteredStream(default, file, total =>
        {
            if (total > FileLimits.WorkbookBytes)
            {
                throw new UnreadableFileException(
                    FileLimits.TooManyBytes(FileLimits.WorkbookBytes) with
                    {
                        Remedy = "Save it as CSV.",
                    }
                );
            }
        }).CopyToAsync(whole);

        try
        {
            CheckParts(whole);
            whole.Position = 0;
            using var reader = ExcelReaderFactory.CreateOpenXmlReader(whole);
            return OnlySheet(reader, whole.Length);
        }
        catch (Exception failure) when (failure is not (UnreadableFileException or OutOfMemoryException))
        {
            // The whole file is in memory, so any exception from the library is caused by the file's content.
            throw FileUnpacker.NotCsv("a workbook that is damaged or cut short");
        }
    }

    /// <summary>
    /// Refuses a workbook that expands too far, is some other zip archive, or has an error in a cell. The sizes that
    /// the parts declare can be trusted, because no part is read past its declared size.
    /// </summary>
    private static void CheckParts(MemoryStream whole)
    {
        using var zip = new ZipArchive(whole, ZipArchiveMode.Read, leaveOpen: true);
        FileLimits.CheckExpansion(
            whole.Length,
            zip.Entries.Sum(entry => entry.Length),
            FileLimits.WorkbookExpandedBytes
        );
        if (zip.GetEntry("xl/workbook.xml") is null)
        {
            throw FileUnpacker.NotCsv("a zip archive, or a document other than an .xlsx workbook");
        }

        // The library returns an error cell, such as #N/A, as empty. The cell would then take its column's default.
        foreach (
            var sheet in zip.Entries.Where(entry =>
                entry.FullName.StartsWith("xl/worksheets/sheet", StringComparison.Ordinal)
            )
        )
        {
            using var xml = XmlReader.Create(sheet.Open(), new() { CloseInput = true });
            while (xml.Read())
            {
                if (xml is { NodeType: XmlNodeType.Element, LocalName: "c" } && xml.GetAttribute("t") == "e")
                {
                    throw new UnreadableFileException(
                        Refused.BadValue.Because(
                            $"The cell {CsvText.Shown(xml.GetAttribute("r") ?? "")} shows an error, such as #N/A.",
                            "Correct its formula, or clear it."
                        )
                    );
                }
            }
        }
    }

    private static MemoryStream OnlySheet(IExcelDataReader reader, long packed)
    {
        (string Name, MemoryStream Text)? found = null;
        do
        {
            if (reader.VisibleState == "visible" && Sheet(reader, packed) is { } text)
            {
                found = found is var (first, _)
                    ? throw new UnreadableFileException(
                        Refused.NotCsv.Because(
                            $"The workbook has values in both {CsvText.Shown(first)} and {CsvText.Shown(reader.Name)}.",
                            "Delete or hide all sheets but one."
                        )
                    )
                    : (reader.Name, text);
            }
        } while (reader.NextResult());

        return found?.Text ?? new();
    }

    /// <summary>Returns the current sheet as CSV, or null if the sheet has no values.</summary>
    private static MemoryStream? Sheet(IExcelDataReader reader, long packed)
    {
        if (reader.FieldCount > FileLimits.Columns)
        {
            throw new UnreadableFileException(FileHeader.TooWide);
        }

        var (text, line, any) = (new MemoryStream(), new StringBuilder(), false);
        while (reader.Read())
        {
            var cells = Enumerable.Range(0, reader.FieldCount).Select(column => TextOf(reader, column)).ToList();
            any |= cells.Exists(cell => cell.Length > 0);
            text.Write(Encoding.UTF8.GetBytes(line.Clear().AppendRow(cells).ToString()));
            FileLimits.CheckExpansion(packed, text.Length, FileLimits.WorkbookExpandedBytes);
        }

        text.Position = 0;
        return any ? text : null;
    }

    private static string TextOf(IExcelDataReader reader, int column) =>
        reader.GetValue(column) switch
        {
            // A vertical tab is refused in any value, as a line break is, but it does not change line numbers.
            string text => text.ReplaceLineEndings("\v"),
            bool flag => flag ? "Y" : "N",
            DateTime { Year: < 1901 } time => time.ToString("HH:mm", CultureInfo.InvariantCulture),
            DateTime time => time.ToString(
                time.TimeOfDay == default ? "yyyy-MM-dd" : "s",
                CultureInfo.InvariantCulture
            ),
            TimeSpan time => time.ToString(@"hh\:mm", CultureInfo.InvariantCulture),
            null => "",
            var number => TextOf(
                Convert.ToDouble(number, CultureInfo.InvariantCulture),
                reader.GetNumberFormatString(column)
            ),
        };

    /// <summary>
    /// Writes a number as text. A cell format such as 000 shows leading zeros, and the zeros are kept because they are
    /// significant.
    /// </summary>
    private static string TextOf(double number, string? format) =>
        Math.Abs(number) >= LeastRounded ? number.ToString("0.#####E+0", CultureInfo.InvariantCulture)
        : format is ['0', '0', ..] && format.All(character => character == '0') && double.IsInteger(number)
            ? number.ToString(format, CultureInfo.InvariantCulture)
        : Numbers.Write((decimal)number);
}
