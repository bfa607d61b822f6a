using CdsFunctions.Storage.Account;

namespace CdsFunctions.Tests.Faults;

/// <summary>The ways in which the simulator can disturb a storage call.</summary>
internal enum Fault
{
    None,
    FailsBefore,

    /// <summary>The call takes effect, but its response is lost.</summary>
    FailsAfter,

    /// <summary>The call takes effect, and the client then sends the call again.</summary>
    IsRepeated,

    /// <summary>The other worker runs before the call is made.</summary>
    IsOvertaken,
}

/// <summary>A store that injects faults into the calls that it passes to a <see cref="MemoryStore"/>.</summary>
/// <param name="decide">
/// Chooses the fault for a call, given the call's description and whether the call writes a row.
/// </param>
/// <param name="overtake">Lets the other worker run.</param>
internal sealed class FaultyStore(MemoryStore store, Func<string, bool, Fault> decide, Func<Task> overtake)
    : ITableStore,
        IBlobStore
{
    public Task CreateTableAsync(string table) => store.CreateTableAsync(table);

    public Task<StoredRow?> FindAsync(RowAddress at) => CallAsync($"find {Name(at)}", () => store.FindAsync(at));

    public Task<bool> TryInsertAsync(RowAddress at, string body) =>
        CallAsync($"insert {Name(at)}", () => store.TryInsertAsync(at, body), writesRow: true);

    public Task<bool> TryReplaceAsync(RowAddress at, string body, string version) =>
        CallAsync($"replace {Name(at)}", () => store.TryReplaceAsync(at, body, version), writesRow: true);

    public Task PutAsync(RowAddress at, string body) =>
        CallAsync($"put {Name(at)}", () => DoneAsync(store.PutAsync(at, body)), writesRow: true);

    public Task DeleteAsync(RowAddress at) =>
        CallAsync($"delete {Name(at)}", () => DoneAsync(store.DeleteAsync(at)), writesRow: true);

    public Task<List<StoredRow>> FirstAsync(RowAddress after, int count) =>
        CallAsync($"query {Name(after)}", () => store.FirstAsync(after, count));

    public IAsyncEnumerable<StoredRow> AllAsync(string table) => store.AllAsync(table);

    public Task CreateContainerAsync(string container) => store.CreateContainerAsync(container);

    public Task<List<string>> ContainersAsync(string prefix) =>
        CallAsync($"list {prefix}", () => store.ContainersAsync(prefix));

    public Task<List<StoredBlob>> ListAsync(string container, bool withVersions = false) =>
        CallAsync($"list {container}", () => store.ListAsync(container));

    public Task<bool> ExistsAsync(BlobAddress at) => store.ExistsAsync(at);

    public Task<Stream?> OpenAsync(BlobAddress at) => CallAsync($"open {Name(at)}", () => store.OpenAsync(at));

    // Downloads get no faults. The moment at which a page is fetched depends on the garbage collector, so a fault here
    // could not be replayed from a seed.
    public ReadOnlyMemory<byte>? Download(BlobAddress at) => store.Download(at);

    public async Task PutAsync(BlobAddress at, Stream content, string? contentType = null)
    {
        var bytes = await BinaryData.FromStreamAsync(content);
        await CallAsync($"upload {Name(at)}", () => DoneAsync(store.PutAsync(at, bytes.ToStream())));
    }

    public async Task<bool> TryAddAsync(BlobAddress at, Stream content)
    {
        var bytes = await BinaryData.FromStreamAsync(content);
        return await CallAsync($"add {Name(at)}", () => store.TryAddAsync(at, bytes.ToStream()));
    }

    public Task<CopyResult> CopyAsync(StoredBlob source, BlobAddress target) =>
        CallAsync($"copy {Name(source.At)}", () => store.CopyAsync(source, target));

    public Task DeleteAsync(StoredBlob blob) =>
        CallAsync($"remove {Name(blob.At)}", () => DoneAsync(store.DeleteAsync(blob)));

    // Keys that contain the real time, or a hash of it, are left out, because they would differ when a seed is
    // replayed.
    private static string Name(RowAddress at) =>
        $"{at.Table}/{at.Partition}/{(at.Table is "Arrivals" or "Submissions" ? "" : at.Key)}";

    private static string Name(BlobAddress at) =>
        $"{at.Container}/{(at.Container is "pages" or "archive" ? "" : at.Name)}";

    private static async Task<bool> DoneAsync(Task work)
    {
        await work;
        return true;
    }

    private async Task<T> CallAsync<T>(string name, Func<Task<T>> call, bool writesRow = false)
    {
        var fault = decide(name, writesRow);
        await (
            fault == Fault.IsOvertaken ? overtake()
            : fault is Fault.FailsAfter or Fault.IsRepeated ? call()
            : Task.CompletedTask
        );
        return fault is Fault.FailsBefore or Fault.FailsAfter ? throw new IOException($"{name} {fault}") : await call();
    }
}
