using System.Text;
using CdsFunctions.App.Requests;
using CdsFunctions.Formats.Csv;
using CdsFunctions.Storage.Inbound;
using Microsoft.AspNetCore.Http;

namespace CdsFunctions.App.WebConsole;

/// <summary>
/// Whatever the console does to the books, it does by sending a file, as the API would. So it is archived, judged and
/// answered like any other.
/// </summary>
public sealed class Instructions(FileRequests files)
{
    public const string FileField = "file";
    public const string CorrectionField = "correction";

    /// <summary>The kinds whose effect the next file can undo. The console asks before it sends any other.</summary>
    public static readonly IReadOnlySet<string> Undoable = new HashSet<string>
    {
        "gcm",
        "holds",
        "prices",
        "settlement-prices",
    };

    /// <summary>A file of one row, from the form's fields of the same names.</summary>
    public static MemoryStream RowOf(PageRequestContext pageContext, params string[] columns) =>
        new(
            Encoding.UTF8.GetBytes(
                new StringBuilder()
                    .AppendRow(columns)
                    .AppendRow(columns, column => $"{pageContext.Form![column]}")
                    .ToString()
            )
        );

    /// <summary>Throws the first refusal, if there is one.</summary>
    public static void RequireAccepted(SubmissionResult outcome)
    {
        if (outcome.Errors is [var refusal, ..])
        {
            throw ProblemException.BadRequest(refusal);
        }
    }

    /// <summary>Goes back to the page, which is told the submission's id. If the answer is pending, it goes to that.</summary>
    public async Task SendRowAsync(PageRequestContext pageContext, string kind, params string[] columns)
    {
        var (inbound, answer) = await SendAsync(pageContext, kind, $"console-{kind}.csv", RowOf(pageContext, columns));
        if (answer is not null)
        {
            RequireAccepted(answer.Result);
        }

        pageContext.GoTo(
            answer is null
                ? pageContext.Link("submission", ("id", inbound.Id))
                : pageContext.Here((PageRequestContext.Done, inbound.Id))
        );
    }

    /// <summary>Goes to the file's answer.</summary>
    public async Task<Answer?> UploadAsync(PageRequestContext pageContext, string kind)
    {
        var file = pageContext.Form!.Files[FileField]
            ?? throw pageContext.Refusal(
                StatusCodes.Status400BadRequest,
                "No file was chosen. Choose one, and send it.",
                "Aucun fichier n'a été choisi. Choisissez-en un, puis envoyez-le."
            );
        if (!Undoable.Contains(kind) && !pageContext.Form.ContainsKey(Forms.Agreed))
        {
            throw pageContext.Refusal(
                StatusCodes.Status400BadRequest,
                "Nothing was sent. Choose the file again, and tick the box to agree that it cannot be taken back.",
                "Rien n'a été envoyé. Choisissez de nouveau le fichier et cochez la case pour accepter que l'envoi est définitif."
            );
        }

        await using var content = file.OpenReadStream();
        var (inbound, answer) = await SendAsync(pageContext, kind, file.FileName, content);
        pageContext.GoTo(pageContext.Link("submission", ("id", inbound.Id)));
        return answer;
    }

    /// <summary>The answer to what led to this page, if something did and it was taken.</summary>
    public async Task<Answer?> DoneAsync(PageRequestContext pageContext, params string[] kinds) =>
        pageContext.Typed(PageRequestContext.Done) is { } id
        && (await files.FindAsync(pageContext.Party, id)).Answer is { Result.ErrorCount: 0 } answer
        && kinds.Contains(answer.Kind)
            ? answer
            : null;

    private async Task<(InboundMessage, Answer?)> SendAsync(
        PageRequestContext pageContext,
        string kind,
        string name,
        Stream content
    )
    {
        var once = pageContext.Form![Forms.Once] is [{ Length: > 0 } given] ? given : $"{Guid.NewGuid()}";
        var upload = new Upload(
            pageContext.Party,
            kind,
            name,
            $"console-{once}",
            pageContext.Form.ContainsKey(CorrectionField)
        );
        var inbound = await files.SendAsync(pageContext.Caller, upload, content);
        return (inbound, await files.AwaitAnswerAsync(inbound, pageContext.Client, pageContext.Aborted));
    }
}
