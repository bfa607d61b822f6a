using CdsFunctions.App.Applying;
using CdsFunctions.App.Verification;
using CdsFunctions.Formats.Iso20022;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Mail;

namespace CdsFunctions.App.Publishing;

/// <summary>
/// Puts ISO 20022 messages in the outboxes: statements after the step that completes them, and confirmations as items
/// settle. One night can have many thousands of these messages, so they have a cursor of their own.
/// </summary>
public sealed class IsoPublisher(
    Appliers appliers,
    BookHistory history,
    CommitFollowerFactory followerFactory,
    Mailboxes mailboxes
)
{
    public const string Purpose = "iso20022";

    private readonly CommitFollower[] followers = followerFactory.OfEachBook(Purpose);

    public Task PublishAsync() =>
        Task.WhenAll(followers.Select(follower => follower.FollowAsync((head, _) => PublishAsync(follower, head))));

    private async Task<bool> PublishAsync(CommitFollower follower, BookHead head)
    {
        var step = await follower.StepOfAsync(head);
        var confirmations = await ConfirmationsOfAsync(head);
        if (!(step is { } ended && MessageType.AnyAfter(ended)) && !confirmations.Any())
        {
            return false;
        }

        var parties = (await mailboxes.PartiesWithOutboxesAsync()).Where(party => !party.IsHouse).ToHashSet();
        var bundles = IsoMessageBundle.Pack(confirmations.Where(row => parties.Contains(row.Message.To)));
        if (step is { } done)
        {
            bundles = bundles.Concat(
                MessageType
                    .After(done, await history.BooksAfterAsync(follower.Book, head), parties)
                    .Select(IsoMessageBundle.Of)
            );
        }

        var any = false;
        foreach (var bundle in bundles)
        {
            await appliers.YieldToBusyBooksAsync();
            await mailboxes.PutAsync(bundle.To, bundle.Name, bundle.ContentType, bundle.WriteAsync);
            any = true;
        }

        return any;
    }

    private async Task<IEnumerable<(long Entry, IsoMessage Message)>> ConfirmationsOfAsync(BookHead head)
    {
        if (head.Root.Book is not SecuritiesBook book)
        {
            return [];
        }

        var before = await appliers[BookName.Securities].Store.AtAsync(head.Commit!.Sequence - 1);
        return ConfirmationMessages.Since((SecuritiesBook)before.Root.Book, book);
    }
}
