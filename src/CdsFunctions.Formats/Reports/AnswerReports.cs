using CdsFunctions.Formats.Kinds;

namespace CdsFunctions.Formats.Reports;

/// <summary>Reports on what was sent. They are filed under the calendar date of receipt.</summary>
internal static class AnswerReports
{
    public static readonly Report[] All =
    [
        new Report<Answer>(
            "submissions",
            "Files received",
            null,
            (books, date) => books.AnswersOn(date),
            (_, answer) => [answer.Envelope.Sender],
            new()
            {
                { "file", answer => answer.Envelope.File },
                { "status", answer => Cell.Word(answer.Result.Status) },
                { "rows_accepted", answer => answer.Result.Accepted },
                { "rows_duplicate", answer => answer.Result.Duplicates },
                { "rows_rejected", answer => answer.Result.Rejected },
                { "sender", answer => answer.Envelope.Sender },
                { "kind", answer => answer.Kind },
                { "received", answer => answer.Received },
                { "submission", answer => answer.Id },
            }
        ),
        new Report<(Answer Answer, Refusal? Error)>(
            "MP54",
            "GCM declaration file report",
            null,
            (books, date) =>
                books.AnswersOn(date).Where(answer => answer.Kind == DerivativesKinds.Gcm).SelectMany(Results),
            (_, row) => [row.Answer.Envelope.Sender],
            new()
            {
                { "file", row => row.Answer.Envelope.File },
                { "line", row => (long?)row.Error?.Line },
                { "column", row => row.Error?.Column },
                { "code", row => row.Error?.Code ?? "ACCEPTED" },
                {
                    "message",
                    row => row.Error?.Message ?? $"Accepted {Wording.Count(row.Answer.Result.Accepted, "row")}."
                },
                { "remedy", row => row.Error?.Remedy },
                { "sender", row => row.Answer.Envelope.Sender },
                { "received", row => row.Answer.Received },
            }
        )
        {
            AnswersKind = DerivativesKinds.Gcm,
            RowsOfAnswer = (_, answer) => Results(answer),
        },
    ];

    private static IEnumerable<(Answer, Refusal?)> Results(Answer answer) =>
        answer.Result.Errors.DefaultIfEmpty().Select(error => (answer, error));
}
