using System.Net.Mime;
using CdsFunctions.App.Applying;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Mail;

namespace CdsFunctions.App.Publishing;

/// <summary>
/// Puts each step's reports in the outboxes. It has its own cursor, so a heavy night's reports never delay an answer.
/// </summary>
public sealed class ReportPublisher(Appliers appliers, CommitFollowers following, Mailboxes mailboxes, HouseLog log)
{
    public const string Purpose = "reports";

    private readonly CommitFollower[] followers = following.OfEachBook(Purpose);

    public Task PublishAsync() =>
        Task.WhenAll(followers.Select(follower => follower.FollowAsync((head, _) => PublishAsync(head))));

    private async Task<bool> PublishAsync(BookHead head)
    {
        if (await CommitFollower.StepOfAsync(head, log) is not { } step)
        {
            return false;
        }

        var due = ReportCatalogue
            .All.Where(report =>
                !report.IsTradeLevel && (report.FinalAfter == step.Name || report.FirstAfter == step.Name)
            )
            .ToList();
        if (due is [])
        {
            return false;
        }

        var books = await appliers.BooksAsync();
        var parties = (await mailboxes.PartiesWithOutboxesAsync()).ToHashSet();
        foreach (var report in due)
        {
            foreach (var (party, sheet) in report.ForEach(books, step.Date, parties))
            {
                await appliers.GiveWayAsync();
                await mailboxes.PutAsync(
                    party,
                    $"reports/{step.Date.Iso()}/{report.Code}.csv",
                    MediaTypeNames.Text.Csv,
                    output => sheet.WriteCsvAsync(output)
                );
            }
        }

        if (step.Name == StepNames.CalculateGcm && SpanFile.Of(books.Derivatives, step.Date) is { } span)
        {
            using var content = new MemoryStream();
            await span.WriteAsync(content);
            foreach (
                var party in parties.Where(party => party.IsHouse || books.Derivatives.Listing.Members.Contains(party))
            )
            {
                await mailboxes.PutAsync(
                    party,
                    $"reports/{step.Date.Iso()}/{SpanFile.Name}",
                    MediaTypeNames.Application.Xml,
                    output => output.WriteAsync(content.GetBuffer().AsMemory(0, (int)content.Length)).AsTask()
                );
            }
        }

        return true;
    }
}
