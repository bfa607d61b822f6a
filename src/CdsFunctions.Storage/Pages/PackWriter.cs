using System.Buffers;
using System.Security.Cryptography;
using MemoryPack;

namespace CdsFunctions.Storage.Pages;

/// <summary>
/// Writes the new pages of one commit into packs, with children before their parents. A pack is a blob that holds many
/// pages. A small commit is one pack, however many pages it has. A large commit is many packs, which are uploaded while
/// the later packs are still being filled.
/// </summary>
internal sealed class PackWriter(PageStore store) : IServiceProvider
{
    private const int PackBytes = 2 << 20;
    private const int ParallelUploads = 4;

    private readonly Dictionary<object, (Pack Pack, int Offset, int Length)> placed = new(
        ReferenceEqualityComparer.Instance
    );
    private readonly Stack<List<(int At, Pack Pack)>> references = [];
    private readonly Stack<ArrayBufferWriter<byte>> spareBuffers = [];
    private readonly List<Action> onceUploaded = [];
    private readonly Queue<Task> uploads = [];
    private ArrayBufferWriter<byte> content = new();
    private Pack current = new();

    public object? GetService(Type serviceType) => null;

    /// <summary>
    /// Records that the page being written refers to another page, and returns where the other page is in its pack.
    /// </summary>
    /// <param name="hashAt">
    /// The offset, in the page being written, at which the hash of the other page's pack must be filled in.
    /// </param>
    public (int Offset, int Length) Refer<T>(Page<T> page, int hashAt)
        where T : class
    {
        var (pack, offset, length) = Place(page);
        references.Peek().Add((hashAt, pack));
        return (offset, length);
    }

    /// <summary>
    /// Returns a page's pack and its bytes within the pack. A page that is not yet stored is first added to the current
    /// pack.
    /// </summary>
    public (Pack Pack, int Offset, int Length) Place<T>(Page<T> page)
        where T : class
    {
        if (page.Address is PageAddress { Location: var stored } address && address.Store == store)
        {
            return (new() { Name = stored.Pack }, stored.Offset, stored.Length);
        }

        if (!placed.TryGetValue(page, out var place))
        {
            var value = page.Value;
            placed[page] = place = Append(value);
            onceUploaded.Add(() =>
            {
                var location = new PageLocation(place.Pack.Name!, place.Offset, place.Length);
                store.Keep(location, value);
                page.Saved(new PageAddress(store, location));
            });
        }

        return place;
    }

    /// <summary>
    /// Finishes the uploads, and then gives each new page its address. The pack that holds the root is uploaded last,
    /// so if that pack exists, then so does every page that the root reaches.
    /// </summary>
    public async Task FinishAsync()
    {
        await Task.WhenAll(uploads);
        await Seal();
        onceUploaded.ForEach(action => action());
    }

    private (Pack, int, int) Append<T>(T value)
    {
        var buffer = spareBuffers.TryPop(out var spare) ? spare : new();
        references.Push([]);
        Serialize(buffer, value);
        if (content.WrittenCount > 0 && content.WrittenCount + buffer.WrittenCount > PackBytes)
        {
            // Waiting for an upload here limits the memory that unfinished uploads hold.
            while (uploads.Count >= ParallelUploads)
            {
                uploads.Dequeue().GetAwaiter().GetResult();
            }

            uploads.Enqueue(Seal());
        }

        var (offset, length) = (content.WrittenCount, buffer.WrittenCount);
        var bytes = content.GetSpan(length);
        buffer.WrittenSpan.CopyTo(bytes);
        foreach (var (at, pack) in references.Pop().Where(reference => reference.Pack != current))
        {
            Convert.FromHexString(pack.Name!, bytes[at..], out _, out _);
        }

        content.Advance(length);
        buffer.ResetWrittenCount();
        spareBuffers.Push(buffer);
        return (current, offset, length);
    }

    // MemoryPack's usual entry points share one state for each thread. A page is serialized in the middle of its
    // parent, so each page needs a writer state of its own.
    private void Serialize<T>(ArrayBufferWriter<byte> buffer, T value)
    {
        using var state = MemoryPackWriterOptionalStatePool.Rent(
            MemoryPackSerializerOptions.Default with
            {
                ServiceProvider = this,
            }
        );
        var writer = new MemoryPackWriter<ArrayBufferWriter<byte>>(ref buffer, state);
        MemoryPackSerializer.Serialize(ref writer, value);
    }

    private Task Seal()
    {
        var bytes = content.WrittenMemory;
        var name = current.Name = Convert.ToHexStringLower(SHA256.HashData(bytes.Span));
        (content, current) = (new(), new());
        return store.UploadAsync(name, bytes);
    }

    /// <summary>
    /// A pack that pages are placed in. The pack's name is the hash of its content, so the name is null until the pack
    /// is complete.
    /// </summary>
    internal sealed class Pack
    {
        public string? Name { get; set; }
    }
}
