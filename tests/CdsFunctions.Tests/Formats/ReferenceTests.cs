using System.Text;
using CdsFunctions.Domain.Securities.Events;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Kinds;
using CdsFunctions.Formats.Reports;

namespace CdsFunctions.Tests.Formats;

/// <summary>
/// The reference page is made from the declarations. Run the tests with <c>CDS_WRITE_DOCS=1</c> to write it again.
/// </summary>
public sealed class ReferenceTests
{
    private readonly StringBuilder page = new();

    [Fact]
    public async Task The_reference_agrees_with_the_declarations()
    {
        var path = Path.Combine(Repository, "docs", "reference.md");
        Write();
        if (Environment.GetEnvironmentVariable("CDS_WRITE_DOCS") is "1")
        {
            await File.WriteAllTextAsync(path, page.ToString());
        }

        Assert.Equal(page.ToString(), await File.ReadAllTextAsync(path));
    }

    private static string IfMissing(Column column) =>
        column.IsRequired ? "refused"
        : column.DefaultText is "" ? "none"
        : $"`{column.DefaultText}`";

    private void Write()
    {
        Text("# Reference\n\nMade from the declarations in the source; a test keeps it current.\n\n## File kinds");
        foreach (var kind in FileKinds.All)
        {
            var judged = kind.Heading.RowByRow ? "row by row" : "whole";
            Text($"\n### {kind.Name}\n");
            Text($"{kind.Heading.About} Sent by {kind.Heading.SendersInWords}, and judged {judged}.");
            Columns(kind);
        }

        Text("\n## Supposed trades\n\nThe body of `POST what-if/trades`.");
        Columns(DerivativesKinds.SupposedTrades);

        Text("\n## Event types");
        Table(
            "Code|Event|Family|Pays|Options|Due bills",
            EventType.All.Select(type =>
                $"`{type.Code}`|{type.Name}|{Cell.Word(type.Family).Text}|{Cell.Word(type.Pays).Text}|"
                    + $"{Cell.Flag(type.HasOptions).Text}|{Cell.Flag(type.TakesDueBills).Text}"
            )
        );
        Text("\n## Reports");
        Table(
            "Code|Report|In French|For|Final after|Columns",
            ReportCatalogue.All.Select(report =>
                $"`{report.Code}`|{report.Title}|{report.FrenchTitle}|{Cell.Word(report.Readers).Text}|"
                    + $"{report.FinalAfter ?? "midnight"}|{string.Join(", ", report.Columns)}"
            )
        );
        Text("\n## Steps");
        Table(
            "Time|Book|Step|What it does",
            Step.All.Select(step => $"{step.Time.Default}|{step.Book.Text()}|`{step.Name}`|{step.About}")
                .Concat(
                    Step.Repeated.Select(runs =>
                        $"`{runs.Times.Key}`|{runs.Book.Text()}|`{runs.Prefix}HH:MM`|{runs.About}"
                    )
                )
        );
        Text("\n## Settings");
        Table(
            "Key|Default|Meaning",
            Settings.All.Select(setting => $"`{setting.Key}`|{setting.Default}|{setting.About}")
        );
        Text("\n## Refusal codes");
        Table(
            "Code|Usual remedy",
            typeof(Refused)
                .GetFields()
                .Select(field => (RefusalCode)field.GetValue(null)!)
                .Select(code => $"`{code.Name}`|{code.Remedy}")
        );
    }

    private void Columns(FileKind kind) =>
        Table(
            "Column|Value|If missing|Note",
            kind.Columns.Select(column => $"`{column.Name}`|{column.Form}|{IfMissing(column)}|{column.About}")
        );

    private void Text(string text) => page.Append(text).Append('\n');

    private void Table(string header, IEnumerable<string> rows)
    {
        Text("");
        foreach (var row in rows.Prepend(string.Join('|', header.Split('|').Select(_ => "---"))).Prepend(header))
        {
            Text($"| {row.Replace("|", " | ", StringComparison.Ordinal)} |");
        }
    }
}
