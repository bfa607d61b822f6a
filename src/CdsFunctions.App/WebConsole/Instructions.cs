using System.Text;
using CdsFunctions.App.Requests;
using CdsFunctions.Formats.Csv;
using CdsFunctions.Storage.Inbound;
using Microsoft.AspNetCore.Http;

namespace CdsFunctions.App.WebConsole;

/// <summary>
/// Sends the console's instructions to the house. The console changes the books only by sending a file, as a client of
/// the API does, so each change is archived, validated and answered like any other file.
/// </summary>
public sealed class Instructions(FileRequests files)
{
    public const string FileField = "file";
    public const string CorrectionField = "correction";

    /// <summary>
    /// The kinds of file whose effect a later file can undo. The console asks the user to confirm before it sends any
    /// other kind.
    /// </summary>
    public static readonly IReadOnlySet<string> Undoable = new HashSet<string>
    {
        "gcm",
        "holds",
        "prices",
        "settlement-prices",
    };

    /// <summary>
    /// Builds a CSV file of one row. Each column takes its value from the form field of the same name.
    /// </summary>
    public static MemoryStream RowOf(PageRequestContext pageContext, params string[] columns) =>
        new(
            Encoding.UTF8.GetBytes(
                new StringBuilder()
                    .AppendRow(columns)
                    .AppendRow(columns, column => $"{pageContext.Form![column]}")
                    .ToString()
            )
        );

    /// <summary>
    /// Throws a problem that describes the submission's first error, if the submission has any errors.
    /// </summary>
    public static void RequireAccepted(SubmissionResult outcome)
    {
        if (outcome.Errors is [var refusal, ..])
        {
            throw ProblemException.BadRequest(refusal);
        }
    }

    /// <summary>
    /// Sends a file of one row, and redirects to the current page with the submission's id. If the house has not
    /// answered yet, redirects to the submission's own page instead.
    /// </summary>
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

    /// <summary>Sends the uploaded file, and redirects to the page that shows the house's answer.</summary>
    public async Task<Answer?> UploadAsync(PageRequestContext pageContext, string kind)
    {
        var file = pageContext.Form!.Files[FileField]
            ?? throw pageContext.Refusal(
                StatusCodes.Status400BadRequest,
                "No file was chosen. Choose a file, and then send it.",
                "Aucun fichier n'a été choisi. Choisissez-en un, puis envoyez-le."
            );
        if (!Undoable.Contains(kind) && !pageContext.Form.ContainsKey(Forms.Agreed))
        {
            throw pageContext.Refusal(
                StatusCodes.Status400BadRequest,
                "Nothing was sent. Choose the file again, and tick the box to confirm that an accepted file "
                    + "cannot be undone.",
                "Rien n'a été envoyé. Choisissez de nouveau le fichier et cochez la case pour confirmer qu'un "
                    + "fichier accepté est irréversible."
            );
        }

        await using var content = file.OpenReadStream();
        var (inbound, answer) = await SendAsync(pageContext, kind, file.FileName, content);
        pageContext.GoTo(pageContext.Link("submission", ("id", inbound.Id)));
        return answer;
    }

    /// <summary>
    /// Returns the answer to the submission that redirected to this page. Returns null unless there is such a
    /// submission, it is of one of the given kinds, and it had no errors.
    /// </summary>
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
