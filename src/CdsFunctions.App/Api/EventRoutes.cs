using CdsFunctions.App.Applying;
using CdsFunctions.App.Cycle;
using CdsFunctions.Domain.Securities;
using CdsFunctions.Domain.Securities.Events;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;

namespace CdsFunctions.App.Api;

public sealed class EventRoutes(Gate gate, Appliers appliers, HouseClock clock)
{
    /// <summary>What an event would do to each of the caller's ledgers. It changes nothing.</summary>
    [Function("get-event-preview")]
    public Task<IResult> PreviewAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "events/{id}/preview")]
            HttpRequest request,
        string id
    ) => gate.ForPartyAsync(
            request,
            async caller =>
            {
                var query = Parameters.InQuery(request);
                var (ledger, paging) = (query.Optional("ledger", Fields.Ledger), new Paging(request, query));
                query.RefuseOthers();
                var book = (SecuritiesBook)(await appliers.RootAsync(BookName.Securities)).Book;
                var announced = book.Events.Find(Parameters.Read("id", Uri.UnescapeDataString(id), Fields.Event))
                    ?? throw ProblemException.NotFound("There is no such event.", Refused.UnknownEvent.Remedy);
                if (announced.Stage >= EventStage.Finished)
                {
                    throw ProblemException.Conflict(
                        Refused.WrongStatus.Name,
                        $"The event is {Cell.Word(announced.Stage).Text}.",
                        "The reports of its payment date show what it did."
                    );
                }

                var effects = EventRuns
                    .Preview(book, announced, await clock.NowAsync())
                    .Where(row =>
                        caller.ActsFor(book.Register.OwnerOf(row.Item.Ledger))
                        && (ledger ?? row.Item.Ledger) == row.Item.Ledger
                    )
                    // Whom a position would be allotted to shows who is short in CNS.
                    .Select(row => caller.IsHouse ? row : (row.Stamp, row.Item with { Other = null }));
                return paging.PageByCount(
                    EventReports.Effects.Show(EffectRow.Of(book, effects).OrderBy(row => row.Effect.Ledger))
                );
            }
        );
}
