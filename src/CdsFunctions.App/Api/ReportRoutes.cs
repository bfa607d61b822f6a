using System.Net.Mime;
using CdsFunctions.App.Applying;
using CdsFunctions.App.Cycle;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace CdsFunctions.App.Api;

public sealed class ReportRoutes(Gate gate, Appliers appliers, HouseClock clock)
{
    [Function("list-reports")]
    public Task<IResult> ListReportsAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "reports")] HttpRequest request
    ) =>
        gate.ForPartyAsync(request, async _ =>
        {
            var query = Parameters.InQuery(request);
            var paging = new Paging(request, query);
            query.RefuseOthers();
            var charter = (await appliers.RootAsync(BookName.Securities)).Book.Charter;
            return paging.PageByCount(ReportCatalogue.All, (json, report) =>
            {
                json.WriteStartObject();
                json.WriteString("code", report.Code);
                json.WriteString("title", report.Title);
                json.WriteString("title_fr", report.FrenchTitle);
                json.WriteStartArray("columns");
                report.Columns.ToList().ForEach(json.WriteStringValue);
                json.WriteEndArray();
                json.WriteString("readers", Cell.Word(report.Readers).Text);
                json.WriteString("final_after", report.FinalAfter);
                json.WriteString(
                    "final_at",
                    report.FinalAfter is { } step ? charter.Get(Step.Named(step).Time).Iso() : "24:00"
                );
                json.WriteEndObject();
                return Task.CompletedTask;
            });
        });

    [Function("get-report")]
    public Task<IResult> GetReportAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "reports/{date}/{code}")]
            HttpRequest request,
        string date,
        string code
    ) =>
        gate.ForPartyAsync(request, async caller =>
        {
            var day = Parameters.Read("date", date, Fields.Date);
            var report =
                ReportCatalogue.Find(code)
                ?? throw ProblemException.NotFound(ReportCatalogue.Unknown(code), "Correct the code.");
            var query = Parameters.InQuery(request);
            var paging =
                request.Query.ContainsKey("limit") && WantsJson(request) ? new Paging(request, query) : null;
            query.RefuseOthers();

            // Asked before the rows are read, so that rows are never called final too early.
            var headers = request.HttpContext.Response.Headers;
            headers["Report-Status"] =
                !report.KeepsChanging && await IsFinalAsync(report, day) ? "final" : "provisional";
            headers.Vary = "Accept";
            var sheet = report.For(await appliers.BooksAsync(), day, caller);
            return paging is not null ? paging.PageByCount(sheet)
                : WantsJson(request) ? Paging.Whole(sheet)
                : Results.Stream(
                    output => sheet.WriteCsvAsync(output),
                    "text/csv; charset=utf-8",
                    $"{report.Code}-{day.Iso()}.csv"
                );
        });

    private static bool WantsJson(HttpRequest request) =>
        request
            .GetTypedHeaders()
            .Accept.OrderByDescending(type => type.Quality ?? 1)
            .Select(type => type.MediaType.Value?.ToLowerInvariant())
            .FirstOrDefault(type => type is MediaTypeNames.Application.Json or MediaTypeNames.Text.Csv)
        == MediaTypeNames.Application.Json;

    private async Task<bool> IsFinalAsync(Report report, DateOnly date)
    {
        if (report.FinalAfter is not { } step)
        {
            return date < (await clock.NowAsync()).Date;
        }

        // A later step will do as well, since the date may have had none.
        return (await appliers.RootAsync(Step.Named(step).Book)).Steps.From(new(date, step)).Any();
    }
}
