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
/// Passes a commit's inter-book messages to the other book, by registering them as one inbound message. The id of the
/// inbound message comes from the commit's hash, so the messages are logged once, however often they are relayed.
/// </summary>
public sealed class InterBookRelay(
    Appliers appliers,
    Archive archive,
    Submissions submissions,
    HouseLog log,
    CommitFollowerFactory followerFactory
)
{
    /// <summary>The name of the relay's cursors. The name is a stored row key, so it cannot change.</summary>
    public const string Purpose = "memos";

    private readonly CommitFollower[] followers = followerFactory.OfEachBook(Purpose);

    /// <summary>Returns the book that must apply a relayed inbound message.</summary>
    public static BookName AddresseeOf(InboundMessage inbound) => Enum.Parse<BookName>(inbound.Kind);

    /// <summary>Deserializes the inter-book messages in archived content.</summary>
    public static async Task<IInterBookMessage[]> ReadAsync(Stream content) =>
        await MemoryPackSerializer.DeserializeAsync<IInterBookMessage[]>(content)
        ?? throw new InvalidDataException("The inter-book messages are missing.");

    /// <summary>
    /// Relays the messages of every commit of a book that has not been relayed yet. Returns the head up to which all
    /// the book's inter-book messages are waiting to be logged, or are logged.
    /// </summary>
    public Task<BookHead> RelayAsync(BookName from) =>
        followers[(int)from].FollowAsync((head, _) => RelayAsync(from, head));

    /// <summary>Relays the inter-book messages of one commit. Returns whether the commit had any.</summary>
    public async Task<bool> RelayAsync(BookName from, BookHead head)
    {
        if (head.Commit is not { } commit || head.Root.Notifications.InterBookMessages == 0)
        {
            return false;
        }

        var id = InboundMessage.IdOf(Channel.Book, from.Text(), commit.Hash());
        var (made, messages) = (await log.TimeAtAsync(head.Position.Entry), await SentByAsync(from, commit.Sequence));
        await PostAsync(id, from.Other(), $"{from.Text()}-{commit.Sequence}", made, commit.Sequence, messages);
        return true;
    }

    /// <summary>
    /// Returns the inter-book messages that a relayed inbound message should hold, by reading the commit that sent
    /// them. Returns null if the messages did not come from a commit.
    /// </summary>
    public async Task<IInterBookMessage[]?> ReadFromSendingCommitAsync(InboundMessage inbound) =>
        AddresseeOf(inbound).Other() is var from
        && inbound.Name.Split('-') is [var book, var number]
        && book == from.Text()
            ? await SentByAsync(from, long.Parse(number, CultureInfo.InvariantCulture))
            : null;

    /// <summary>Archives inter-book messages, and registers them as one inbound message for a book.</summary>
    /// <param name="order">The sort order among inbound messages that have the same time.</param>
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
