using System.Runtime.CompilerServices;

namespace CdsFunctions.Formats.Csv;

/// <summary>
/// A hash table from a cell's bytes to the value that was parsed from them. Most of its slots are empty, so a lookup
/// nearly always ends at the first slot, and the processor predicts that branch. This makes the table several times
/// faster here than a dictionary.
/// </summary>
internal sealed class CellMap<T>
    where T : struct
{
    private const int SlotsForEach = 8;

    // Limits the time that a file could waste with cells that were chosen to collide.
    private const int MostProbes = 16;

    // Every empty slot points to entry 0, whose key matches no cell.
    private (CellKey Key, T Value)[] entries = [(CellKey.Vacant, default)];
    private ushort[] slots = new ushort[1024];
    private int count = 1;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool TryGetInFirstSlot(CellKey key, out T value)
    {
        ref var entry = ref entries[slots[key.GetHashCode() & unchecked(slots.Length - 1)]];
        value = entry.Value;
        return entry.Key == key;
    }

    public T? Find(CellKey key) => SlotOf(key) is { } slot && slots[slot] > 0 ? entries[slots[slot]].Value : null;

    /// <summary>Adds an entry. When the table is full, the entry is ignored.</summary>
    public void Add(CellKey key, T value)
    {
        if (count > ushort.MaxValue)
        {
            return;
        }

        Array.Resize(ref entries, count == entries.Length ? 2 * count : entries.Length);
        entries[count++] = (key, value);
        var first = count - 1;
        if (count * SlotsForEach > slots.Length)
        {
            (slots, first) = (new ushort[8 * slots.Length], 1);
        }

        for (var index = first; index < count; index++)
        {
            if (SlotOf(entries[index].Key) is { } slot)
            {
                slots[slot] = (ushort)index;
            }
        }
    }

    /// <summary>
    /// Returns the slot that holds the key, or an empty slot for the key. Returns null if the probe limit is reached
    /// first.
    /// </summary>
    private int? SlotOf(CellKey key)
    {
        for (var probe = 0; probe < MostProbes; probe++)
        {
            var slot = unchecked(key.GetHashCode() + probe) & (slots.Length - 1);
            if (slots[slot] == 0 || entries[slots[slot]].Key == key)
            {
                return slot;
            }
        }

        return null;
    }
}
