using System.Security.Cryptography;
using System.Text;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Pages;

namespace CdsFunctions.Storage.Commits;

/// <summary>A book as of its last commit, if it has had one.</summary>
public sealed record BookHead(Commit? Commit, BookRoot Root)
{
    public LogPosition Place => Commit?.Place ?? new(0, []);
}

/// <summary>
/// A book is a chain of commits. Inserting a commit's row is the only moment at which anything happens.
/// </summary>
public sealed class BookStore(BookName name, StorageAccount account, PageStore pages)
{
    private readonly AppendOnlyTable<Commit> table = account.AppendOnly<Commit>(TableName.Commits, name.Text());

    public BookName Name => name;

    public async Task<BookHead> HeadAsync() => HeadOf(await table.LastAsync());

    /// <summary>Without its pages.</summary>
    public Task<Commit?> CommitAsync(long? sequence = null) =>
        sequence is { } number ? table.FindAsync(number) : table.LastAsync();

    public async Task<BookHead> AtAsync(long sequence) => HeadOf(await table.FindAsync(sequence));

    /// <summary>
    /// False if another commit has followed that head. It may be this very work, done twice,
    /// so the caller reads the head again and goes on from the place that it finds.
    /// </summary>
    public async Task<bool> TryCommitAsync(
        BookHead head,
        BookRoot root,
        LogPosition place,
        int rules = Book.RulesVersion
    )
    {
        var location = await pages.SaveAsync(root);
        var sequence = (head.Commit?.Sequence ?? 0) + 1;
        return await table.TryAppendAsync(
            new(sequence, StorageAccount.Format, rules, place, location, head.Commit?.Hash())
        );
    }

    /// <summary>
    /// Drops the last commits if their blobs are gone, and returns how many. Azurite saves tables and blobs
    /// separately, so a power cut can leave such commits. The book then applies their log entries again.
    /// </summary>
    public async Task<int> DropCommitsWithoutBlobsAsync(int most)
    {
        List<Commit> lost = [];
        for (
            var commit = await table.LastAsync();
            commit is not null && !await ExistsAsync(commit);
            commit = await table.FindAsync(commit.Sequence - 1)
        )
        {
            lost.Add(commit);
            if (lost.Count > most)
            {
                throw new UnusableStoreException(
                    $"The blobs of more than {most} commits of the {name.Text()} book are missing. Restore a backup."
                );
            }
        }

        foreach (var commit in lost)
        {
            await table.DropAsync(commit);
        }

        return lost.Count;
    }

    private Task<bool> ExistsAsync(Commit commit) =>
        account.Blobs.ExistsAsync(new(StorageAccount.Pages, commit.Root.Pack));

    private BookHead HeadOf(Commit? commit) =>
        new(
            commit,
            commit is null
                ? new(Book.Empty(name), new(), new(), CommitNotifications.None)
                : pages.Load<BookRoot>(commit.Root)
        );
}
