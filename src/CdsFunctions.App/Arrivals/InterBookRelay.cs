using System.Globalization;
using CdsFunctions.App.Applying;
using CdsFunctions.App.Publishing;
using CdsFunctions.Domain.Shared.InterBook;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Log;
using MemoryPack;

namespace CdsFunctions.App.Arrivals;

/// <summary>
/// Carries a commit's memos to the other book, as a delivery whose id is the commit's. So they are logged once, however
/// often they are carried.
/// </summary>
public sealed class InterBookRelay(
    Appliers appliers,
    Archive archive,
    Submissions submissions,
    HouseLog log,
    CommitFollowers following
)
{
    public const string Purpose = "memos";

    private readonly CommitFollower[] followers = following.OfEachBook(Purpose);

    public static BookName AddresseeOf(InboundMessage inbound) => Enum.Parse<BookName>(inbound.Kind);

    public static async Task<IInterBookMessage[]> ReadAsync(Stream content) =>
        await MemoryPackSerializer.DeserializeAsync<IInterBookMessage[]>(content)
        ?? throw new InvalidDataException("The inter-book messages are missing.");

    /// <summary>Returns the head up to which the book's memos are all waiting, or logged.</summary>
    public Task<BookHead> RelayAsync(BookName from) =>
        followers[(int)from].FollowAsync((head, _) => RelayAsync(from, head));

    /// <summary>Returns whether it had anything to carry.</summary>
    public async Task<bool> RelayAsync(BookName from, BookHead head)
    {
        if (head.Commit is not { } commit || head.Root.Notifications.InterBookMessages == 0)
        {
            return false;
        }

        var id = InboundMessage.IdOf(Channel.Book, from.Text(), commit.Hash());
        var (made, messages) = (await log.TimeAtAsync(head.Place.Entry), await SentByAsync(from, commit.Sequence));
        await PostAsync(id, from.Other(), $"{from.Text()}-{commit.Sequence}", made, commit.Sequence, messages);
        return true;
    }

    /// <summary>Reads a relayed delivery's messages from the commit that sent them. Null if no commit sent them.</summary>
    public async Task<IInterBookMessage[]?> SentAsAsync(InboundMessage inbound) =>
        AddresseeOf(inbound).Other() is var from
        && inbound.Name.Split('-') is [var book, var number]
        && book == from.Text()
            ? await SentByAsync(from, long.Parse(number, CultureInfo.InvariantCulture))
            : null;

    /// <param name="order">Among deliveries of the same time.</param>
    public async Task PostAsync(
        string id,
        BookName to,
        string name,
        Moment at,
        long order,
        IInterBookMessage[] messages
    )
    {
        var content = MemoryPackSerializer.Serialize(messages);
        await archive.TryAddAsync(id, new MemoryStream(content));
        await submissions.RegisterAsync(
            new(new(id, Channel.Book, PartyId.House, $"{to}", name, at, content.Length), order)
        );
    }

    private async Task<IInterBookMessage[]> SentByAsync(BookName book, long commit)
    {
        var store = appliers[book].Store;
        var (before, after) = (await store.AtAsync(commit - 1), await store.AtAsync(commit));
        return [.. after.Root.Book.InterBookMessages.Since(before.Root.Book.InterBookMessages).Select(row => row.Item)];
    }
}
