using CdsFunctions.Storage.Account;

namespace CdsFunctions.Tests.Faults;

/// <summary>
/// The fault simulator's in-memory storage. The contract tests check that it behaves as Azurite does.
/// </summary>
internal sealed class MemoryStore : ITableStore, IBlobStore
{
    private readonly Lock locked = new();
    private readonly Dictionary<RowAddress, StoredRow> rows = [];
    private readonly Dictionary<BlobAddress, (StoredBlob Upload, byte[] Content)> blobs = [];
    private readonly Dictionary<object, int> versions = [];
    private readonly SortedSet<string> containers = new(StringComparer.Ordinal);
    private long uploads;

    public StorageAccount Account => new(this, this);

    public Task CreateTableAsync(string table) => Task.CompletedTask;

    public Task<StoredRow?> FindAsync(RowAddress at) => Do(() => rows.GetValueOrDefault(at));

    public Task<bool> TryInsertAsync(RowAddress at, string body) => Do(() => !rows.ContainsKey(at) && Write(at, body));

    public Task<bool> TryReplaceAsync(RowAddress at, string body, string version) =>
        Do(() => rows.GetValueOrDefault(at)?.Version == version && Write(at, body));

    public Task PutAsync(RowAddress at, string body) => Do(() => Write(at, body));

    public Task DeleteAsync(RowAddress at) => Do(() => rows.Remove(at));

    public Task<List<StoredRow>> FirstAsync(RowAddress after, int count) =>
        Do(() =>
            InOrder(row =>
                    (row.Table, row.Partition) == (after.Table, after.Partition)
                    && string.CompareOrdinal(row.Key, after.Key) > 0
                )
                .Take(count)
                .ToList()
        );

    public IAsyncEnumerable<StoredRow> AllAsync(string table) =>
        Do(() => InOrder(row => row.Table == table).ToList()).Result.ToAsyncEnumerable();

    public Task CreateContainerAsync(string container) => Do(() => containers.Add(container));

    public Task<List<string>> ContainersAsync(string prefix) =>
        Do(() => containers.Where(name => name.StartsWith(prefix, StringComparison.Ordinal)).ToList());

    public Task<List<StoredBlob>> ListAsync(string container, bool withVersions = false) =>
        Do(() =>
            blobs
                .Values.Select(blob => blob.Upload)
                .Where(blob => blob.At.Container == container)
                .OrderBy(blob => blob.Modified)
                .ToList()
        );

    public Task<bool> ExistsAsync(BlobAddress at) => Do(() => blobs.ContainsKey(at));

    public Task<Stream?> OpenAsync(BlobAddress at) =>
        Do<Stream?>(() => blobs.TryGetValue(at, out var blob) ? new MemoryStream(blob.Content) : null);

    public ReadOnlyMemory<byte>? Download(BlobAddress at) =>
        Do(() => blobs.TryGetValue(at, out var blob) ? blob.Content : (ReadOnlyMemory<byte>?)null).Result;

    public async Task PutAsync(BlobAddress at, Stream content, string? contentType = null)
    {
        var bytes = (await BinaryData.FromStreamAsync(content)).ToArray();
        await Do(() => Write(at, bytes));
    }

    public async Task<bool> TryAddAsync(BlobAddress at, Stream content)
    {
        var bytes = (await BinaryData.FromStreamAsync(content)).ToArray();
        return await Do(() => !blobs.ContainsKey(at) && Write(at, bytes));
    }

    public Task<CopyResult> CopyAsync(StoredBlob source, BlobAddress target) =>
        Do(() =>
            blobs.ContainsKey(target) || (Stands(source) && Write(target, blobs[source.At].Content))
                ? CopyResult.Made
                : CopyResult.SourceGone
        );

    public Task DeleteAsync(StoredBlob blob) => Do(() => Stands(blob) && blobs.Remove(blob.At));

    private Task<T> Do<T>(Func<T> work)
    {
        lock (locked)
        {
            return Task.FromResult(work());
        }
    }

    private IEnumerable<StoredRow> InOrder(Func<RowAddress, bool> wanted) =>
        rows
            .Values.Where(row => wanted(row.At))
            .OrderBy(row => row.At.Partition, StringComparer.Ordinal)
            .ThenBy(row => row.At.Key, StringComparer.Ordinal);

    private bool Stands(StoredBlob blob) => blobs.TryGetValue(blob.At, out var now) && now.Upload.ETag == blob.ETag;

    private string NextVersion(object at) => $"{versions[at] = versions.GetValueOrDefault(at) + 1}";

    private bool Write(RowAddress at, string body)
    {
        rows[at] = new(at, body, NextVersion(at));
        return true;
    }

    private bool Write(BlobAddress at, byte[] content)
    {
        blobs[at] = containers.Contains(at.Container)
            ? (
                new(
                    at,
                    NextVersion(at),
                    DateTimeOffset.UnixEpoch.AddSeconds(++uploads),
                    content.Length,
                    new Dictionary<string, string>()
                ),
                content
            )
            : throw new Azure.RequestFailedException(404, "There is no such container.");
        return true;
    }
}
