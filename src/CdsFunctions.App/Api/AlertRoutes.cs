using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Operations;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace CdsFunctions.App.Api;

public sealed class AlertRoutes(Gate gate, AlertBoard board)
{
    private static readonly Layout<(string Key, Alert Value)> Alerts = new()
    {
        { "time", row => row.Value.At },
        { "message", row => row.Value.Message },
    };

    [Function("get-alerts")]
    public Task<IResult> GetAlertsAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "alerts")] HttpRequest request
    ) => gate.ForOperatorAsync(request, async () =>
        {
            var query = Parameters.InQuery(request);
            var paging = new Paging(request, query, usualLimit: 100);
            query.RefuseOthers();
            return paging.Page(await board.ListAsync(paging.ToFetch, paging.After ?? ""), Alerts.Show, row => row.Key);
        });
}
