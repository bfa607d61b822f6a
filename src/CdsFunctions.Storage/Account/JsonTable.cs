namespace CdsFunctions.Storage.Account;

internal sealed record Versioned<T>(T Value, string Version);

/// <summary>One partition of a table, whose rows are JSON.</summary>
internal sealed class JsonTable<T>(ITableStore store, string table, string partition)
    where T : class
{
    public async Task<Versioned<T>?> FindVersionAsync(string key) =>
        await store.FindAsync(At(key)) is { } row ? new(StoredJson.Read<T>(row.Body), row.Version) : null;

    public async Task<T?> FindAsync(string key) => (await FindVersionAsync(key))?.Value;

    /// <inheritdoc cref="ITableStore.TryInsertAsync"/>
    public Task<bool> TryInsertAsync(string key, T value) => store.TryInsertAsync(At(key), StoredJson.Write(value));

    public Task<bool> TryReplaceAsync(string key, T value, string version) =>
        store.TryReplaceAsync(At(key), StoredJson.Write(value), version);

    public Task PutAsync(string key, T value) => store.PutAsync(At(key), StoredJson.Write(value));

    public Task DeleteAsync(string key) => store.DeleteAsync(At(key));

    /// <summary>The first rows in key order, after the given key.</summary>
    public async Task<List<(string Key, T Value)>> FirstAsync(int count, string after = "") =>
        (await store.FirstAsync(At(after), count)).ConvertAll(row => (row.At.Key, StoredJson.Read<T>(row.Body)));

    private RowAddress At(string key) => new(table, partition, key);
}
