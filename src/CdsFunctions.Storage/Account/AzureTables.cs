using System.Net;
using Azure;
using Azure.Data.Tables;

namespace CdsFunctions.Storage.Account;

/// <summary>
/// Implements <see cref="ITableStore"/> with the Azure Table Storage client. A row's content is stored as text, because
/// Table Storage has no decimal type and would silently change a decimal value.
/// </summary>
public sealed class AzureTables(TableServiceClient service) : ITableStore
{
    // Azure allows 64 kB of UTF-16 in a property, 1 MB in a row, and 1,000 rows in a page. Azurite allows more.
    private const int PartCharacters = 32_000;
    private const int MostParts = 15;
    private const int MostInPage = 1000;

    public Task CreateTableAsync(string table) => service.CreateTableIfNotExistsAsync(table);

    public async Task<StoredRow?> FindAsync(RowAddress at)
    {
        var response = await Table(at).GetEntityIfExistsAsync<TableEntity>(at.Partition, at.Key);
        return response.HasValue ? RowOf(at.Table, response.Value!) : null;
    }

    public Task<bool> TryInsertAsync(RowAddress at, string body) =>
        UnlessAsync(
            failure => failure.ErrorCode == "EntityAlreadyExists",
            Table(at).AddEntityAsync(EntityOf(at, body))
        );

    public Task<bool> TryReplaceAsync(RowAddress at, string body, string version) =>
        UnlessAsync(
            failure => failure.Status is (int)HttpStatusCode.PreconditionFailed or (int)HttpStatusCode.NotFound,
            Table(at).UpdateEntityAsync(EntityOf(at, body), new(version), TableUpdateMode.Replace)
        );

    public Task PutAsync(RowAddress at, string body) =>
        Table(at).UpsertEntityAsync(EntityOf(at, body), TableUpdateMode.Replace);

    public Task DeleteAsync(RowAddress at) => Table(at).DeleteEntityAsync(at.Partition, at.Key);

    /// <summary>
    /// Returns the first rows of a partition that follow a key. The service may return a short or empty page that still
    /// has another page after it, and the client follows the continuation.
    /// </summary>
    public async Task<List<StoredRow>> FirstAsync(RowAddress after, int count) =>
        await Table(after)
            .QueryAsync<TableEntity>(
                TableClient.CreateQueryFilter($"PartitionKey eq {after.Partition} and RowKey gt {after.Key}"),
                Math.Min(count, MostInPage)
            )
            .Take(count)
            .Select(entity => RowOf(after.Table, entity))
            .ToListAsync();

    public IAsyncEnumerable<StoredRow> AllAsync(string table) =>
        service.GetTableClient(table).QueryAsync<TableEntity>().Select(entity => RowOf(table, entity));

    private static string PartName(int part) => part == 0 ? "Body" : FormattableString.Invariant($"Body{part}");

    private static StoredRow RowOf(string table, TableEntity entity) =>
        new(
            new(table, entity.PartitionKey, entity.RowKey),
            string.Concat(Enumerable.Range(0, MostParts).Select(part => entity.GetString(PartName(part)))),
            entity.ETag.ToString()
        );

    private static TableEntity EntityOf(RowAddress at, string body)
    {
        if (body.Length > PartCharacters * MostParts)
        {
            throw new InvalidOperationException($"A row is too large for the table {at.Table}.");
        }

        var entity = new TableEntity(at.Partition, at.Key);
        for (var start = 0; start < body.Length; start += PartCharacters)
        {
            entity[PartName(start / PartCharacters)] = body.Substring(
                start,
                Math.Min(PartCharacters, body.Length - start)
            );
        }

        return entity;
    }

    private static async Task<bool> UnlessAsync(Func<RequestFailedException, bool> isLost, Task write)
    {
        try
        {
            await write;
            return true;
        }
        catch (RequestFailedException failure) when (isLost(failure))
        {
            return false;
        }
    }

    private TableClient Table(RowAddress at) => service.GetTableClient(at.Table);
}
