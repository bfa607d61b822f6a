namespace CdsFunctions.Storage.Account;

/// <summary>The table, partition key and row key of a row.</summary>
public sealed record RowAddress(string Table, string Partition, string Key);

/// <summary>A row that has been read from a table.</summary>
/// <param name="Body">The row's content, as text.</param>
/// <param name="Version">The row's ETag, which changes with every write.</param>
public sealed record StoredRow(RowAddress At, string Body, string Version);

/// <summary>
/// Every operation that the house needs from Azure Table Storage. Each write is of a single row, so there are no
/// batches that could need splitting or be partly applied. A call that fails may still have taken effect.
/// </summary>
public interface ITableStore
{
    Task CreateTableAsync(string table);

    Task<StoredRow?> FindAsync(RowAddress at);

    /// <summary>
    /// Inserts a new row. Returns false if the key already exists. After an automatic retry, the existing row may be
    /// the one that this same call inserted.
    /// </summary>
    Task<bool> TryInsertAsync(RowAddress at, string body);

    /// <summary>
    /// Replaces a row if the row still has the given version. Returns false if the row has changed or is gone.
    /// </summary>
    Task<bool> TryReplaceAsync(RowAddress at, string body, string version);

    /// <summary>Inserts a row, or replaces the row that has the same key.</summary>
    Task PutAsync(RowAddress at, string body);

    Task DeleteAsync(RowAddress at);

    /// <summary>Returns up to <paramref name="count"/> rows of a partition that follow a key, in key order.</summary>
    Task<List<StoredRow>> FirstAsync(RowAddress after, int count);

    IAsyncEnumerable<StoredRow> AllAsync(string table);
}
