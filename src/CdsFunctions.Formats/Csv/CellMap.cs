using System.Runtime.CompilerServices;

namespace CdsFunctions.Formats.Csv;

/// <summary>
/// Values by the cell that they were read from. Its slots are mostly empty, so a search nearly always ends at the first,
/// and the processor can run ahead. That makes it several times quicker here than a dictionary.
/// </summary>
internal sealed class CellMap<T>
    where T : struct
{
    private const int SlotsForEach = 8;

    // It bounds the time that cells which were chosen to collide could waste.
    private const int MostProbes = 16;

    // The first entry is what an empty slot points to, and matches no cell.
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

    /// <summary>When it is full, it learns no more.</summary>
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

    /// <summary>The slot that holds a key, or an empty one for it.</summary>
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
