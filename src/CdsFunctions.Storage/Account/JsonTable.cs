namespace CdsFunctions.Storage.Account;

/// <summary>A row's value with its ETag, which a conditional replace needs.</summary>
internal sealed record Versioned<T>(T Value, string Version);

/// <summary>A typed view of one table partition, whose rows are stored as JSON.</summary>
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

    /// <summary>Returns up to <paramref name="count"/> rows that follow the given key, in key order.</summary>
    public async Task<List<(string Key, T Value)>> FirstAsync(int count, string after = "") =>
        (await store.FirstAsync(At(after), count)).ConvertAll(row => (row.At.Key, StoredJson.Read<T>(row.Body)));

    private RowAddress At(string key) => new(table, partition, key);
}
