using Azure.Data.Tables;
using Azure.Storage.Blobs;
using Azure.Storage.Queues;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Deliveries;
using CdsFunctions.Storage.Mail;
using CdsFunctions.Storage.Pages;

namespace CdsFunctions.Tests.Storage;

[Collection(nameof(OnAzurite))]
public sealed class StoreTests(Emulator emulator) : IAsyncLifetime
{
    private readonly string connection = emulator.NewAccount();

    private StorageAccount Account =>
        new(new BlobServiceClient(connection), new TableServiceClient(connection), new QueueServiceClient(connection));

    private BlobContainerClient Packs => new(connection, "pages");

    public Task InitializeAsync() => Account.CreateIfMissingAsync();

    public Task DisposeAsync() => Task.CompletedTask;

    [Fact]
    public async Task A_large_table_comes_back_exactly_and_a_small_change_to_it_writes_little()
    {
        using var writer = new PageStore(Account);
        using var reader = new PageStore(Account);
        var table = new Table<int, decimal>().WithAll(
            Enumerable.Range(0, 400_000).Select(row => row + 0.000000001m),
            value => (int)value
        );
        await writer.SaveAsync(table);
        var before = await Packs.GetBlobsAsync().ToListAsync();

        var location = await writer.SaveAsync(table.With(7, -0.01m));

        var added = await Packs
            .GetBlobsAsync()
            .Where(blob => !before.Exists(old => old.Name == blob.Name))
            .ToListAsync();
        Assert.True(before.Count > 1);
        Assert.InRange(Assert.Single(added).Properties.ContentLength!.Value, 1, 20_000);
        Assert.Equal(table.With(7, -0.01m).Rows(), reader.Load<Table<int, decimal>>(location).Rows());
    }

    [Fact]
    public async Task A_blob_that_was_changed_is_found_out()
    {
        using var writer = new PageStore(Account);
        using var reader = new PageStore(Account);
        var location = await writer.SaveAsync("The books");

        await Packs
            .GetBlobClient(location.Pack)
            .UploadAsync(new BinaryData("Other books, a little longer"), overwrite: true);

        Assert.Throws<UnusableStoreException>(() => reader.Load<string>(location));
    }

    [Fact]
    public async Task Of_two_commits_on_one_head_only_one_happens_and_the_next_is_chained_to_it()
    {
        using var pages = new PageStore(Account);
        BookStore[] workers = [new(BookName.Securities, Account, pages), new(BookName.Securities, Account, pages)];
        var empty = await workers[0].HeadAsync();

        var won = await Task.WhenAll(
            workers.Select((worker, index) => worker.TryCommitAsync(empty, empty.Root, new(index + 1, [])))
        );
        var first = await workers[1].HeadAsync();
        await workers[1].TryCommitAsync(first, first.Root, new(3, []));

        Assert.Equal(Assert.Single(won.Index(), attempt => attempt.Item).Index + 1, first.Place.Entry);
        Assert.Equal(first.Commit!.Hash(), (await workers[0].HeadAsync()).Commit!.Previous);
    }

    [Fact]
    public async Task A_newer_format_is_refused_clearly()
    {
        using var pages = new PageStore(Account);
        var row = new TableEntity("securities", $"{long.MaxValue - 1}")
        {
            ["Body"] = """{"Sequence":1,"Format":999}""",
        };
        await new TableClient(connection, "Commits").AddEntityAsync(row);

        var failure = await Assert.ThrowsAsync<UnusableStoreException>(
            new BookStore(BookName.Securities, Account, pages).HeadAsync
        );

        Assert.Contains("format 999", failure.Message, StringComparison.Ordinal);
    }

    [Fact]
    public async Task An_upload_that_is_replaced_after_the_listing_is_neither_archived_nor_removed_as_the_earlier_one()
    {
        var mailboxes = new Mailboxes(Account, keepsVersions: false);
        await mailboxes.OpenAsync(new("A"));
        var blob = mailboxes.Inbox(new("A")).GetBlobClient("gcm/today.csv");
        await blob.UploadAsync(new BinaryData("first"));
        var listed = Assert.Single(await mailboxes.ListAsync(new("A")));
        await blob.UploadAsync(new BinaryData("second"), overwrite: true);

        Assert.False(await new Archive(Account).TryCopyAsync(listed.DeliveryId, listed.Blob.Uri, listed.ETag));
        await Mailboxes.RemoveAsync(listed);

        Assert.NotEqual(listed.DeliveryId, Assert.Single(await mailboxes.ListAsync(new("A"))).DeliveryId);
    }

    [Fact]
    public async Task The_archive_keeps_the_first_content_of_a_delivery_however_large()
    {
        var archive = new Archive(Account);
        var content = new byte[17 << 20];
        new Random(1).NextBytes(content);

        Assert.Equal(content.Length, await archive.AddAsync("id", new MemoryStream(content)));
        Assert.Equal(content.Length, await archive.AddAsync("id", new MemoryStream(content)));
        Assert.Null(await archive.AddAsync("id", new MemoryStream([1])));
        Assert.True(
            (await BinaryData.FromStreamAsync((await archive.OpenAsync("id"))!)).ToMemory().Span.SequenceEqual(content)
        );
    }
}
