using System.Globalization;
using System.Net.Mime;
using System.Text.Json;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;

namespace CdsFunctions.App.Api;

/// <summary>
/// Lists go out as <c>{"items": […], "next": …}</c>, where next is the address of the following page, or null.
/// </summary>
internal sealed class Paging(HttpRequest request, Parameters query, int usualLimit = 1000)
{
    public const string AfterName = "after";

    private static readonly Field<long> Limit = Numbers.Whole(1, 10_000);

    private readonly int limit = (int?)query.Optional("limit", Limit) ?? usualLimit;

    /// <summary>
    /// Where the previous page ended. It holds only a key of that page, so it gives nothing else away.
    /// </summary>
    public string? After { get; } = query.Text(AfterName);

    public static ProblemException BadToken() =>
        ProblemException.BadRequest(
            Refused.BadValue.At(AfterName, "It is not from an earlier page.", "Follow next as it is.")
        );

    public static IResult Whole(Sheet sheet, string? next = null) =>
        Results.Stream(
            async output =>
            {
                await using var json = new Utf8JsonWriter(output, SubmissionDocument.JsonOptions);
                json.WriteStartObject();
                json.WritePropertyName("items");
                var totals = new Totals(sheet);
                await (sheet with { Rows = sheet.Rows.Select(totals.Add) }).WriteJsonAsync(json);
                if (sheet.Subtotals.Count > 0)
                {
                    json.WriteStartArray("totals");
                    foreach (var level in totals.Sheets)
                    {
                        level.Rows.ToList().ForEach(row => SheetWriter.WriteRow(json, level.Columns, row));
                    }

                    json.WriteEndArray();
                }

                json.WriteString("next", next);
                json.WriteEndObject();
            },
            MediaTypeNames.Application.Json
        );

    /// <summary>How many rows to fetch: one more than a page, to learn whether another follows.</summary>
    public int ToFetch => limit + 1;

    public IResult Page<T>(IEnumerable<T> rows, Func<IEnumerable<T>, Sheet> show, Func<T, string> tokenOf)
    {
        var page = rows.Take(ToFetch).ToList();
        return Whole(show(page.Take(limit)), page.Count > limit ? Next(tokenOf(page[limit - 1])) : null);
    }

    /// <summary>For rows with no key of their own, where a page ends is a count.</summary>
    public IResult PageByCount(Sheet sheet)
    {
        var skipped =
            After is null ? 0
            : int.TryParse(After, NumberStyles.None, CultureInfo.InvariantCulture, out var count) ? count
            : throw BadToken();
        return Page(
            sheet.Rows.Index().Skip(skipped),
            rows => new(sheet.Columns, rows.Select(row => row.Item)),
            row => (row.Index + 1).ToString(CultureInfo.InvariantCulture)
        );
    }

    private string Next(string token)
    {
        var others = request.Query.Where(pair => !pair.Key.Equals(AfterName, StringComparison.OrdinalIgnoreCase));
        return UriHelper.BuildAbsolute(
            request.Scheme,
            request.Host,
            request.PathBase,
            request.Path,
            QueryString.Create(others).Add(AfterName, token)
        );
    }
}
