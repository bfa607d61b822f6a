using System.Globalization;
using System.Net.Mime;
using System.Text.Json;
using CdsFunctions.App.Requests;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using Microsoft.AspNetCore.Http;
using Microsoft.AspNetCore.Http.Extensions;

namespace CdsFunctions.App.Api;

/// <summary>
/// Lists go out as <c>{"items": […], "next": …}</c>, where next is the address of the following page, or null.
/// </summary>
internal sealed class Paging(HttpRequest request, Parameters given, int usualLimit = 1000)
{
    public static readonly Parameter<long> Limit = new(
        "limit",
        Numbers.Whole(1, 10_000),
        "The most items on a page, up to 10,000"
    );

    public static readonly Layout<string> Warnings = new() { { "message", message => message } };

    private readonly int limit = (int?)given.Optional(Limit) ?? usualLimit;

    public static IReadOnlyList<Parameter> Parameters => [Limit, CommonParameters.After];

    /// <summary>
    /// Where the previous page ended. It holds only a key of that page, so it gives nothing else away.
    /// </summary>
    public string? After { get; } = given.Text(CommonParameters.After);

    /// <param name="beside">A second list, under its own name.</param>
    public static IResult Whole(Sheet sheet, string? next = null, (string Name, Sheet Sheet)? beside = null) =>
        List(next, async json =>
        {
            var totals = new SubtotalAccumulator(sheet);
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

            if (beside is var (name, other))
            {
                json.WritePropertyName(name);
                await other.WriteJsonAsync(json);
            }
        });

    /// <summary>How many rows to fetch: one more than a page, to learn whether another follows.</summary>
    public int ToFetch => limit + 1;

    /// <param name="warning">Something that the caller should know about the rows. It goes out in <c>warnings</c>.</param>
    public IResult Page<T>(
        IEnumerable<T> rows,
        Func<IEnumerable<T>, Sheet> show,
        Func<T, string> tokenOf,
        string? warning = null
    )
    {
        var page = rows.Take(ToFetch).ToList();
        return Whole(
            show(page.Take(limit)),
            page.Count > limit ? Next(tokenOf(page[limit - 1])) : null,
            warning is null ? null : ("warnings", Warnings.Show([warning]))
        );
    }

    /// <summary>For rows with no key of their own, where a page ends is a count.</summary>
    public IResult PageByCount(Sheet sheet)
    {
        var (rows, next) = Counted(sheet.Rows);
        return Whole(new(sheet.Columns, rows), next);
    }

    /// <summary>The same, for items that are not flat.</summary>
    public IResult PageByCount<T>(IEnumerable<T> items, Func<Utf8JsonWriter, T, Task> write)
    {
        var (page, next) = Counted(items);
        return List(next, async json =>
        {
            json.WriteStartArray();
            foreach (var item in page)
            {
                await write(json, item);
            }

            json.WriteEndArray();
        });
    }

    private static IResult List(string? next, Func<Utf8JsonWriter, Task> writeItems) =>
        Results.Stream(
            async output =>
            {
                await using var json = new Utf8JsonWriter(output, SheetWriter.JsonOptions);
                json.WriteStartObject();
                json.WritePropertyName("items");
                await writeItems(json);
                json.WriteString("next", next);
                json.WriteEndObject();
            },
            MediaTypeNames.Application.Json
        );

    private (IEnumerable<T> Page, string? Next) Counted<T>(IEnumerable<T> rows)
    {
        var skipped =
            After is null ? 0
            : int.TryParse(After, NumberStyles.None, CultureInfo.InvariantCulture, out var count) ? count
            : throw ProblemException.BadToken();
        var page = rows.Skip(skipped).Take(ToFetch).ToList();
        return (
            page.Take(limit),
            page.Count > limit ? Next((skipped + limit).ToString(CultureInfo.InvariantCulture)) : null
        );
    }

    private string Next(string token)
    {
        var others = request.Query.Where(pair =>
            !pair.Key.Equals(CommonParameters.After.Name, StringComparison.OrdinalIgnoreCase)
        );
        return UriHelper.BuildAbsolute(
            request.Scheme,
            request.Host,
            request.PathBase,
            request.Path,
            QueryString.Create(others).Add(CommonParameters.After.Name, token)
        );
    }
}
