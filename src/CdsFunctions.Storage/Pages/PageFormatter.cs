using System.Security.Cryptography;
using MemoryPack;

namespace CdsFunctions.Storage.Pages;

/// <summary>
/// Serializes a reference to a page as the page's location: the hash of its pack, an offset and a length. A pack cannot
/// contain its own hash, so a hash of zeros means the pack that holds the reference.
/// </summary>
/// <remarks>This encoding is stored and cannot change. See docs/internals/stored-format.md.</remarks>
internal sealed class PageFormatter<T> : MemoryPackFormatter<Page<T>>
    where T : class
{
    private const int HashBytes = SHA256.HashSizeInBytes;

    public override void Serialize<TBufferWriter>(ref MemoryPackWriter<TBufferWriter> writer, scoped ref Page<T>? value)
    {
        writer.WriteUnmanaged(value is not null);
        if (value is null)
        {
            return;
        }

        var (offset, length) = ((PackWriter)writer.Options.ServiceProvider!).Refer(value, hashAt: writer.WrittenCount);
        writer.WriteUnmanaged(0L, 0L, 0L, 0L); // Room for the hash, which the pack writer fills in.
        writer.WriteUnmanaged(offset, length);
    }

    public override void Deserialize(ref MemoryPackReader reader, scoped ref Page<T>? value)
    {
        value = null;
        if (!reader.ReadUnmanaged<bool>())
        {
            return;
        }

        var context = (PackContext)reader.Options.ServiceProvider!;
        var hash = System.Runtime.InteropServices.MemoryMarshal.CreateReadOnlySpan(
            ref reader.GetSpanReference(HashBytes),
            HashBytes
        );
        var pack = hash.ContainsAnyExcept((byte)0) ? Convert.ToHexStringLower(hash) : context.Pack;
        reader.Advance(HashBytes);
        reader.ReadUnmanaged(out int offset, out int length);
        value = new(new PageAddress(context.Store, new(pack, offset, length)));
    }
}
