using System.Net;
using Azure;
using Azure.Data.Tables;

namespace CdsFunctions.Storage.Account;

internal sealed record Versioned<T>(T Value, ETag ETag);

/// <summary>
/// One partition of a table. A row's content is a single JSON property, because Tables have no decimal type
/// and would silently change one. Every write is of one row: there are no batches to split or half apply.
/// </summary>
internal sealed class Rows<T>(TableClient table, string partition)
    where T : class
{
    private const string Body = "Body";

    // Azure's limit on a string property, which Azurite does not always keep.
    private const int MaxCharacters = 32_000;

    public async Task<Versioned<T>?> FindVersionAsync(string key)
    {
        var response = await table.GetEntityIfExistsAsync<TableEntity>(partition, key);
        return response.HasValue ? new(Read(response.Value!), response.Value!.ETag) : null;
    }

    public async Task<T?> FindAsync(string key) => (await FindVersionAsync(key))?.Value;

    /// <summary>False if the key is taken, which after a retry may be by this very insert.</summary>
    public Task<bool> TryInsertAsync(string key, T value) =>
        UnlessAsync(HttpStatusCode.Conflict, table.AddEntityAsync(Entity(key, value)));

    public Task<bool> TryReplaceAsync(string key, T value, ETag version) =>
        UnlessAsync(
            HttpStatusCode.PreconditionFailed,
            table.UpdateEntityAsync(Entity(key, value), version, TableUpdateMode.Replace)
        );

    public Task PutAsync(string key, T value) => table.UpsertEntityAsync(Entity(key, value), TableUpdateMode.Replace);

    public Task DeleteAsync(string key) => table.DeleteEntityAsync(partition, key);

    /// <summary>The first rows in key order, after the given key.</summary>
    public async Task<List<(string Key, T Value)>> FirstAsync(int count, string after = "")
    {
        var filter = TableClient.CreateQueryFilter($"PartitionKey eq {partition} and RowKey gt {after}");
        return await table
            .QueryAsync<TableEntity>(filter, maxPerPage: Math.Min(count, 1000))
            .Take(count)
            .Select(entity => (entity.RowKey, Read(entity)))
            .ToListAsync();
    }

    private static T Read(TableEntity entity) => StoredJson.Read<T>(entity.GetString(Body));

    private static async Task<bool> UnlessAsync(HttpStatusCode lost, Task write)
    {
        try
        {
            await write;
            return true;
        }
        catch (RequestFailedException failure) when (failure.Status == (int)lost)
        {
            return false;
        }
    }

    private TableEntity Entity(string key, T value) =>
        StoredJson.Write(value) is { Length: <= MaxCharacters } json
            ? new(partition, key) { [Body] = json }
            : throw new InvalidOperationException($"A {typeof(T).Name} is too large for a table row.");
}
