using System.Net.Mime;
using CdsFunctions.App.Applying;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Mail;
using CdsFunctions.Storage.Operations;

namespace CdsFunctions.App.Publishing;

/// <summary>Puts each commit's answers in their senders' outboxes, and raises its alerts.</summary>
public sealed class AnswerPublisher(
    Appliers appliers,
    OperatingState state,
    Mailboxes mailboxes,
    HouseLog log,
    Alarm alarm
)
{
    public const string Purpose = "answers";

    private const int MaxNameInPath = 100;

    private readonly CommitFollower[] followers =
    [
        .. appliers.All.Select(applier => new CommitFollower(Purpose, applier.Store, state)),
    ];

    public Task PublishAsync(BookName book) => followers[(int)book].FollowAsync((head, _) => PublishAsync(book, head));

    /// <summary>A sender's own words name the answer, but cannot lead out of its folder.</summary>
    private static string PathOf(Answer answer) =>
        $"answers/{Safe(answer.Kind)}/{Safe(answer.Envelope.File)}.{answer.Id}";

    private static string Safe(string text) =>
        string.Concat(
                text.Take(MaxNameInPath)
                    .Select(character => char.IsLetterOrDigit(character) || character is '-' or '.' ? character : '_')
            )
            .Trim('.')
            is { Length: > 0 } safe
            ? safe
            : "_";

    private async Task<bool> PublishAsync(BookName book, Head head)
    {
        var (filings, alerts) = head.Root.News;
        if (filings.Length > 0)
        {
            var books = await appliers.BooksAsync();
            await Parallel.ForEachAsync(filings, async (filing, _) =>
                await PublishAsync(head.Root.Answers[filing].Value, books)
            );
        }

        foreach (var (index, alert) in alerts.Index())
        {
            var entry = await log.ReadAsync(Math.Max(head.Place.Entry, 1));
            await alarm.RaiseAsync($"{book.Text()}-{head.Commit!.Sequence}-{index}", entry.At, alert);
        }

        return filings.Length + alerts.Length > 0;
    }

    /// <summary>The JSON goes last, so whoever sees it finds its reports beside it.</summary>
    private async Task PublishAsync(Answer answer, Books books)
    {
        var (sender, path) = (answer.Envelope.Sender, PathOf(answer));
        foreach (var report in ReportCatalogue.Answering(answer.Kind))
        {
            if (
                report.For(books, answer) is var sheet
                && (answer.Outcome.Status != AnswerStatus.Rejected || sheet.Rows.Any())
            )
            {
                await mailboxes.PutAsync(sender, $"{path}.{report.Code}.csv", MediaTypeNames.Text.Csv, output =>
                    sheet.WriteCsvAsync(output)
                );
            }
        }

        await mailboxes.PutAsync(sender, $"{path}.json", MediaTypeNames.Application.Json, output =>
            SubmissionDocument.Of(answer).WriteAsync(output, books)
        );
    }
}
