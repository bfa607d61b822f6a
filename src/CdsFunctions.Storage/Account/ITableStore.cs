namespace CdsFunctions.Storage.Account;

public sealed record RowAddress(string Table, string Partition, string Key);

/// <param name="Version">It changes with every write.</param>
public sealed record StoredRow(RowAddress At, string Body, string Version);

/// <summary>
/// All that the house asks of Azure Tables. Every write is of one row, so there are no batches to split or half apply.
/// A call that fails may still have taken effect.
/// </summary>
public interface ITableStore
{
    Task CreateTableAsync(string table);

    Task<StoredRow?> FindAsync(RowAddress at);

    /// <summary>False if the key is taken, which after a retry may be by this very insert.</summary>
    Task<bool> TryInsertAsync(RowAddress at, string body);

    Task<bool> TryReplaceAsync(RowAddress at, string body, string version);

    Task PutAsync(RowAddress at, string body);

    Task DeleteAsync(RowAddress at);

    /// <summary>The rows of a partition that follow a key, in order.</summary>
    Task<List<StoredRow>> FirstAsync(RowAddress after, int count);

    IAsyncEnumerable<StoredRow> AllAsync(string table);
}
