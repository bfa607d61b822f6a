using System.Net.Mime;
using CdsFunctions.App.Applying;
using CdsFunctions.App.Requests;
using CdsFunctions.Formats.Csv;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Inbound;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Api;

/// <summary>The API routes that accept a file and return the file's status.</summary>
public sealed class FileRoutes(ApiRequestHandler api, FileRequests files, Appliers appliers)
{
    private static readonly Parameter Name = new("name", "What answers and reports call the file");
    private static readonly Parameter<bool> Wait = new(
        "wait",
        CommonParameters.Switch,
        "Answer with the result, if it comes within 90 seconds"
    );
    private static readonly Parameter<PartyId> Sender = new(
        "sender",
        Fields.Party,
        "The operator sends it as that party"
    );
    private static readonly Parameter<bool> Correction = new(
        "correction",
        CommonParameters.Switch,
        "The operator admits it ahead of a stopped step"
    );
    private static readonly Parameter Once = new("Idempotency-Key", "Makes it safe to send the same file again");

    private static readonly Operation Send = new(
        "post-file",
        Access.Party,
        "Takes the body as a file",
        Schemas.Submission
    )
    {
        Path =
        [
            Schemas.OneOf(
                "kind",
                FileKinds.All.Select(kind => kind.Name),
                "Its columns are in the schema `file-<kind>`"
            ),
        ],
        Query = [Name, Wait, Sender, Correction],
        Headers = [Once],
        TakesFile = true,
        MayDefer = true,
    };

    private static readonly Operation Find = new(
        "get-submission",
        Access.Party,
        "A file's status, row counts and errors",
        Schemas.Submission
    )
    {
        Path = [new("id", "What came back when the file was sent")],
    };

    [Function("post-file")]
    public Task<IResult> PostFileAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = ApiRequestHandler.Root + "files/{kind}")]
            HttpRequest request,
        string kind,
        [DurableClient] DurableTaskClient client
    ) => api.ServeAsync(request, Send, async (caller, given) =>
        {
            var wait = given.Optional(Wait) ?? false;
            var upload = new Upload(
                given.Optional(Sender) ?? caller,
                kind,
                given.Text(Name) ?? $"{kind}.csv",
                request.Headers[Once.Name] is [{ Length: > 0 } key, ..] ? key : $"{Guid.NewGuid()}",
                given.Optional(Correction) ?? false
            );
            RefuseForm(request);
            var inbound = await files.SendAsync(caller, upload, FileRequests.BodyOf(request, FileLimits.Bytes));

            var response = request.HttpContext.Response;
            response.Headers.Location = $"{request.PathBase}/{ApiRequestHandler.Root}submissions/{inbound.Id}";
            if (!wait)
            {
                await files.QueueForBackgroundAsync(inbound);
            }

            var answer = wait
                ? await files.AwaitAnswerAsync(inbound, client, request.HttpContext.RequestAborted)
                : null;
            response.StatusCode = answer is null ? StatusCodes.Status202Accepted : StatusCodes.Status200OK;
            return await ShowAsync(inbound, answer);
        });

    [Function("get-submission")]
    public Task<IResult> GetSubmissionAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = ApiRequestHandler.Root + "submissions/{id}")]
            HttpRequest request,
        string id
    ) => api.ServeAsync(request, Find, async (caller, _) =>
        {
            var (inbound, answer) = await files.FindAsync(caller, id);
            return await ShowAsync(inbound, answer);
        });

    private static void RefuseForm(HttpRequest request)
    {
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

    private async Task<IResult> ShowAsync(InboundMessage inbound, Answer? answer)
    {
        var document = new SubmissionDocument(
            inbound.Id,
            inbound.Sender,
            inbound.Kind,
            inbound.Name,
            inbound.Received,
            answer
        );
        var books = await appliers.BooksAsync();
        return Results.Stream(output => document.WriteAsync(output, books), MediaTypeNames.Application.Json);
    }
}
