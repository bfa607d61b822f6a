using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Tests.Faults;

namespace CdsFunctions.Tests.Storage;

/// <summary>
/// Checks the storage behaviour that the house relies on, against both Azurite and the simulator's store.
/// </summary>
[Collection(nameof(IntakeAzurite))]
public sealed class StoreContractTests(Emulator emulator)
{
    private static readonly RowAddress Row = new("Log", "p", "k");
    private static readonly BlobAddress Source = new("pages", "gcm/today.csv");
    private static readonly BlobAddress Target = new("archive", "id");

    public static TheoryData<bool> InMemory => [false, true];

    [Theory]
    [MemberData(nameof(InMemory))]
    public async Task A_row_is_inserted_once_and_replaced_only_at_its_version(bool inMemory)
    {
        var tables = (await OpenAsync(inMemory)).Tables;

        Assert.Equal(
            (null, true, false),
            (await tables.FindAsync(Row), await tables.TryInsertAsync(Row, "1"), await tables.TryInsertAsync(Row, "2"))
        );
        var first = (await tables.FindAsync(Row))!;
        Assert.Equal(
            ("1", true, false),
            (
                first.Body,
                await tables.TryReplaceAsync(Row, "3", first.Version),
                await tables.TryReplaceAsync(Row, "4", first.Version)
            )
        );
        Assert.Equal("3", (await tables.FindAsync(Row))!.Body);

        await tables.DeleteAsync(Row);
        await tables.DeleteAsync(Row);
        Assert.Equal(
            (null, false),
            (await tables.FindAsync(Row), await tables.TryReplaceAsync(Row, "5", first.Version))
        );
    }

    [Theory]
    [MemberData(nameof(InMemory))]
    public async Task Rows_come_in_order_of_key_from_one_partition_past_a_page_and_a_quote_is_only_text(bool inMemory)
    {
        var tables = (await OpenAsync(inMemory)).Tables;
        await Parallel.ForAsync(0, 1003, async (key, _) =>
            await tables.PutAsync(Row with { Key = $"{1002 - key:D4}" }, "row")
        );
        await tables.PutAsync(Row with { Partition = "other" }, "secret");

        Assert.Equal(
            Enumerable.Range(1, 1001).Select(key => $"{key:D4}"),
            (await tables.FirstAsync(Row with { Key = "0000" }, 1001)).Select(row => row.At.Key)
        );
        Assert.Empty(await tables.FirstAsync(Row with { Key = "z' or PartitionKey eq 'other" }, 10));
        Assert.Equal(1004, await tables.AllAsync(Row.Table).CountAsync());
    }

    [Theory]
    [MemberData(nameof(InMemory))]
    public async Task An_upload_that_is_replaced_after_the_listing_is_neither_copied_nor_removed_as_the_earlier_one(
        bool inMemory
    )
    {
        var blobs = (await OpenAsync(inMemory)).Blobs;
        await blobs.PutAsync(Source, new MemoryStream([1]));
        var first = Assert.Single(await blobs.ListAsync(Source.Container));
        await blobs.PutAsync(Source, new MemoryStream([2, 2]));

        await blobs.DeleteAsync(first);
        var second = Assert.Single(await blobs.ListAsync(Source.Container));
        Assert.Equal(
            (CopyResult.SourceGone, false, null, null),
            (
                await blobs.CopyAsync(first, Target),
                await blobs.ExistsAsync(Target),
                await blobs.OpenAsync(Target),
                blobs.Download(Target)
            )
        );
        Assert.Equal((2, CopyResult.Made), (second.Bytes, await blobs.CopyAsync(second, Target)));

        await blobs.DeleteAsync(second);
        Assert.Equal(CopyResult.Made, await blobs.CopyAsync(second, Target));
        Assert.Equal([2, 2], blobs.Download(Target)!.Value.ToArray());
        Assert.Empty((await blobs.ListAsync(Source.Container)).Concat(await blobs.ListAsync("missing")));
        Assert.Equal(["pages"], await blobs.ContainersAsync("pa"));
    }

    [Theory]
    [MemberData(nameof(InMemory))]
    public async Task The_archive_keeps_the_first_content_of_a_delivery_however_large(bool inMemory)
    {
        var (archive, content) = (new Archive(await OpenAsync(inMemory)), new byte[17 << 20]);
        new Random(1).NextBytes(content);

        Assert.Equal(
            (true, true, false),
            (
                await archive.TryAddAsync("id", new MemoryStream(content)),
                await archive.TryAddAsync("id", new MemoryStream(content)),
                await archive.TryAddAsync("id", new MemoryStream([1]))
            )
        );
        Assert.True(
            (await BinaryData.FromStreamAsync((await archive.OpenAsync("id"))!)).ToMemory().Span.SequenceEqual(content)
        );
    }

    private async Task<StorageAccount> OpenAsync(bool inMemory)
    {
        var account = inMemory ? new MemoryStore().Account : Emulator.Open(emulator.NewAccount());
        await account.CreateIfMissingAsync();
        return account;
    }
}
