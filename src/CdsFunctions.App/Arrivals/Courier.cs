using System.Globalization;
using CdsFunctions.App.Applying;
using CdsFunctions.App.Publishing;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Deliveries;
using CdsFunctions.Storage.Log;
using MemoryPack;

namespace CdsFunctions.App.Arrivals;

/// <summary>
/// Carries a commit's memos to the other book, as a delivery whose id is the commit's. So they are logged once, however
/// often they are carried.
/// </summary>
public sealed class Courier(
    Appliers appliers,
    Archive archive,
    Submissions submissions,
    HouseLog log,
    CommitFollowers following
)
{
    public const string Purpose = "memos";

    private readonly CommitFollower[] followers = following.OfEachBook(Purpose);

    public static BookName AddresseeOf(Delivery delivery) => Enum.Parse<BookName>(delivery.Kind);

    public static async Task<IMemo[]> ReadAsync(Stream content) =>
        await MemoryPackSerializer.DeserializeAsync<IMemo[]>(content)
        ?? throw new InvalidDataException("The memos are missing.");

    /// <summary>Returns the head up to which the book's memos are all waiting, or logged.</summary>
    public Task<Head> CarryAsync(BookName from) =>
        followers[(int)from].FollowAsync((head, _) => CarryAsync(from, head));

    /// <summary>Returns whether it had anything to carry.</summary>
    public async Task<bool> CarryAsync(BookName from, Head head)
    {
        if (head.Commit is not { } commit || head.Root.News.Memos == 0)
        {
            return false;
        }

        var id = Delivery.IdOf(Channel.Book, from.Text(), commit.Hash());
        var (made, memos) = (await log.TimeAtAsync(head.Place.Entry), await SentByAsync(from, commit.Sequence));
        await PostAsync(id, from.Other(), $"{from.Text()}-{commit.Sequence}", made, commit.Sequence, memos);
        return true;
    }

    /// <summary>Reads a relayed delivery's messages from the commit that sent them. Null if no commit sent them.</summary>
    public async Task<IMemo[]?> SentAsAsync(Delivery delivery) =>
        AddresseeOf(delivery).Other() is var from
        && delivery.Name.Split('-') is [var book, var number]
        && book == from.Text()
            ? await SentByAsync(from, long.Parse(number, CultureInfo.InvariantCulture))
            : null;

    /// <param name="order">Among deliveries of the same time.</param>
    public async Task PostAsync(string id, BookName to, string name, Moment at, long order, IMemo[] memos)
    {
        var content = MemoryPackSerializer.Serialize(memos);
        await archive.TryAddAsync(id, new MemoryStream(content));
        await submissions.RegisterAsync(
            new(new(id, Channel.Book, PartyId.House, $"{to}", name, at, content.Length), order)
        );
    }

    private async Task<IMemo[]> SentByAsync(BookName book, long commit)
    {
        var store = appliers[book].Store;
        var (before, after) = (await store.AtAsync(commit - 1), await store.AtAsync(commit));
        return [.. after.Root.Book.Memos.Since(before.Root.Book.Memos).Select(row => row.Item)];
    }
}
