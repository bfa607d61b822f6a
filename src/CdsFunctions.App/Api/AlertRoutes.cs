using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Deliveries;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Operations;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace CdsFunctions.App.Api;

public sealed class AlertRoutes(Gate gate, AlertBoard board, HouseLog log)
{
    private static readonly Layout<(string Key, Alert Value)> Alerts = new()
    {
        { "time", row => row.Value.At },
        { "message", row => row.Value.Message },
    };

    private static readonly Layout<LogEntry> Actions = new()
    {
        { "entry", entry => entry.Sequence },
        { "time", entry => entry.Action?.When ?? entry.Delivery!.Received },
        { "action", entry => entry.Action?.What ?? Describe(entry.Delivery!) },
        { "submission", entry => entry.Delivery?.Id },
    };

    [Function("get-actions")]
    public Task<IResult> GetActionsAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "actions")] HttpRequest request
    ) =>
        gate.ForOperatorAsync(request, async () =>
        {
            var query = Parameters.InQuery(request);
            var paging = new Paging(request, query, usualLimit: 100);
            query.RefuseOthers();
            var before = paging.After is null
                ? long.MaxValue
                : Parameters.Read(Paging.AfterName, paging.After, Numbers.Volume);
            var entries = await log.BeforeAsync(before).Where(IsOperators).Take(paging.ToFetch).ToListAsync();
            return paging.Page(entries, Actions.Show, entry => FormattableString.Invariant($"{entry.Sequence}"));
        });

    [Function("get-alerts")]
    public Task<IResult> GetAlertsAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "alerts")] HttpRequest request
    ) =>
        gate.ForOperatorAsync(request, async () =>
        {
            var query = Parameters.InQuery(request);
            var paging = new Paging(request, query, usualLimit: 100);
            query.RefuseOthers();
            if (paging.After is { Length: > Fields.MaxText })
            {
                throw Paging.BadToken();
            }

            return paging.Page(
                await board.ListAsync(paging.ToFetch, paging.After ?? ""),
                Alerts.Show,
                row => row.Key
            );
        });

    /// <summary>Memos, and queue messages from nobody known, are filed under the operator without being its doing.</summary>
    private static bool IsOperators(LogEntry entry) =>
        entry.Action is not null
        || entry.Delivery
            is { ByOperator: true }
                or (
        { Sender.IsHouse: true }
                    and not ({ Channel: Channel.Book } or { Channel: Channel.Queue, Refusal: not null })
                );

    private static string Describe(Delivery delivery) =>
        $"Sent {delivery.Kind}{(delivery.ByOperator is true ? $" for {delivery.Sender}" : "")}{(delivery.AheadOf is null ? "" : " as a correction")}";
}
