using System.Net.Mime;
using CdsFunctions.App.Applying;
using CdsFunctions.App.Arrivals;
using CdsFunctions.App.Cycle;
using CdsFunctions.Formats.Csv;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Kinds;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Deliveries;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Api;

public sealed class FileRoutes(
    Gate gate,
    Intake intake,
    Dispatcher dispatcher,
    Submissions submissions,
    Appliers appliers,
    Queues queues
)
{
    // Azure's load balancer drops a request after 230 seconds.
    private static readonly TimeSpan LongestWait = TimeSpan.FromSeconds(90);

    [Function("post-file")]
    public Task<IResult> PostFileAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = Gate.Root + "files/{kind}")] HttpRequest request,
        string kind,
        [DurableClient] DurableTaskClient client
    ) =>
        gate.ForPartyAsync(request, async caller =>
        {
            var query = Parameters.InQuery(request);
            var name = query.Text("name") ?? $"{kind}.csv";
            var wait = query.Optional("wait", Parameters.Switch) ?? false;
            var sender = query.Optional("sender", Fields.Party) ?? caller;
            var isCorrection = query.Optional("correction", Parameters.Switch) ?? false;
            query.RefuseOthers();
            RefuseUnlessAllowed(request, caller, sender, isCorrection);

            var aheadOf = isCorrection ? await StoppedEntryAsync(kind) : (long?)null;
            var id = Delivery.IdOf(
                Channel.Http,
                sender.Text,
                request.Headers["Idempotency-Key"] is [{ Length: > 0 } key, ..] ? key : $"{Guid.NewGuid()}"
            );
            var submission = await intake.TakeRequestAsync(
                id,
                Gate.BodyOf(request, FileLimits.Bytes),
                (received, bytes) =>
                    new(id, Channel.Http, sender, kind, name, received, bytes)
                    {
                        ByOperator = sender != caller ? true : null,
                        AheadOf = aheadOf,
                    }
            );
            if (submission is null || (FileKinds.Find(kind) is { } known && known.Name != submission.Delivery.Kind))
            {
                throw new ProblemException(
                    StatusCodes.Status422UnprocessableEntity,
                    "KEY_REUSED",
                    "Another file came with this Idempotency-Key.",
                    "Give each file its own key."
                );
            }

            return await AcknowledgeAsync(request, submission.Delivery, wait, client);
        });

    [Function("get-submission")]
    public Task<IResult> GetSubmissionAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "submissions/{id}")] HttpRequest request,
        string id
    ) =>
        gate.ForPartyAsync(
            request,
            async caller =>
                await submissions.FindAsync(id) is { } found && caller.ActsFor(found.Delivery.Sender)
                    ? await ShowAsync(found.Delivery, await appliers.AnswerToAsync(found))
                    : throw ProblemException.NotFound(
                        "You have no submission with this id.",
                        "Use the id that came back when the file was sent."
                    )
        );

    private static void RefuseUnlessAllowed(HttpRequest request, PartyId caller, PartyId sender, bool isCorrection)
    {
        if (!caller.ActsFor(sender) || (isCorrection && !caller.IsHouse))
        {
            throw ProblemException.Forbidden("Only the operator may send for another party, or admit a correction.");
        }

        if (request.ContentType?.StartsWith("multipart/", StringComparison.OrdinalIgnoreCase) == true)
        {
            throw new ProblemException(
                StatusCodes.Status415UnsupportedMediaType,
                "NOT_CSV",
                "The body is a form.",
                "Send the file itself, as curl --data-binary @file does."
            );
        }
    }

    /// <summary>
    /// The log has already followed the settings and the calendar, so neither can go ahead of a step.
    /// </summary>
    private async Task<long> StoppedEntryAsync(string kind)
    {
        var books = FileKinds.Find(kind) is { Heading.ChangesCharter: false } known ? known.Books : [];
        var stops = await Task.WhenAll(books.Select(book => appliers[book].StopAsync()));
        return stops.FirstOrDefault(stop => stop is not null)?.Entry
            ?? throw ProblemException.Conflict(
                "NOT_STOPPED",
                "A correction must be of a kind that a stopped book applies, and not settings, holidays or marketplaces.",
                "Send it as an ordinary file."
            );
    }

    private async Task<IResult> AcknowledgeAsync(
        HttpRequest request,
        Delivery delivery,
        bool wait,
        DurableTaskClient client
    )
    {
        request.HttpContext.Response.Headers.Location = $"{request.PathBase}/{Gate.Root}submissions/{delivery.Id}";
        using var patience = CancellationTokenSource.CreateLinkedTokenSource(request.HttpContext.RequestAborted);
        patience.CancelAfter(LongestWait);
        var answer = wait ? await dispatcher.AnswerAsync(delivery, client, patience.Token) : null;
        if (answer is null)
        {
            await queues[Queues.Arrivals].SendMessageAsync($$"""{"submission":"{{delivery.Id}}"}""");
            request.HttpContext.Response.StatusCode = StatusCodes.Status202Accepted;
        }

        return await ShowAsync(delivery, answer);
    }

    private async Task<IResult> ShowAsync(Delivery delivery, Answer? answer)
    {
        var document = new SubmissionDocument(
            delivery.Id,
            delivery.Sender,
            delivery.Kind,
            delivery.Name,
            delivery.Received,
            answer
        );
        var books = await appliers.BooksAsync();
        return Results.Stream(output => document.WriteAsync(output, books), MediaTypeNames.Application.Json);
    }
}
