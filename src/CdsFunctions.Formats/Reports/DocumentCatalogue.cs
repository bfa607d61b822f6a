using System.Net.Mime;
using CdsFunctions.Formats.Derivatives.Margin;

namespace CdsFunctions.Formats.Reports;

/// <summary>A file that goes out with a day's reports but is not a table of rows, such as the SPAN file.</summary>
/// <param name="Name">The file's name in an outbox, and in the output of <c>cds replay</c>.</param>
/// <param name="FinalAfter">The step after which the file is published.</param>
/// <param name="IsFor">Whether a party other than the operator receives the file.</param>
/// <param name="WriterFor">Returns what writes a date's file, or null if that date has none.</param>
public sealed record Document(
    string Name,
    string MediaType,
    string FinalAfter,
    Func<ReportSource, PartyId, bool> IsFor,
    Func<ReportSource, DateOnly, Func<Stream, Task>?> WriterFor
);

/// <summary>Lists every <see cref="Document"/>, so that whatever publishes them need not know any by name.</summary>
public static class DocumentCatalogue
{
    public static readonly IReadOnlyList<Document> All =
    [
        new(
            SpanFile.Name,
            MediaTypeNames.Application.Xml,
            StepNames.CalculateGcm,
            (books, party) => books.Derivatives.Listing.Members.Contains(party),
            (books, date) => SpanFile.Of(books.Derivatives, date) is { } span ? span.WriteAsync : null
        ),
    ];
}
