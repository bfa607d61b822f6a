using System.Buffers;
using System.Security.Cryptography;
using MemoryPack;

namespace CdsFunctions.Storage.Pages;

/// <summary>
/// Writes the new pages of one commit, children before parents. A small commit is one blob, however many pages it has;
/// a large one is many, which go up while the rest are being written.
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
    /// Notes that the page being written refers to another, and where the hash of that one's pack belongs.
    /// </summary>
    public (int Offset, int Length) Refer<T>(Page<T> page, int hashAt)
        where T : class
    {
        var (pack, offset, length) = Place(page);
        references.Peek().Add((hashAt, pack));
        return (offset, length);
    }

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

    /// <summary>The pack with the root goes up last, so if it is there, so is everything that it reaches.</summary>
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
            // Waiting here bounds the memory that packs hold on their way up.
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

    // The serializer's own entry points share state for each thread, and a page is written in the middle of its parent.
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

    /// <summary>It has no name until it is full.</summary>
    internal sealed class Pack
    {
        public string? Name { get; set; }
    }
}
