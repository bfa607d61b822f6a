using System.Runtime.CompilerServices;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>
/// Sums by number, where most numbers may never be used but those that are lie close together, as the ledgers of one
/// security do. Room is made a short block at a time. A block is found by index, and hashed only if its number is vast.
/// </summary>
/// <param name="expected">How many numbers to make room for at first.</param>
internal sealed class NettingTotals(int expected)
{
    private const int BlockBits = 5;
    private const int BlockSize = 1 << BlockBits;
    private const int Indexed = 1 << 20;

    // Where each block starts among the sums. The first place is left empty, so that zero means none.
    private readonly Dictionary<long, int> far = [];
    private int[] near = [];
    private long[] sums = new long[((expected / BlockSize) + 2) * BlockSize];
    private int used = BlockSize;

    /// <summary>No more numbers than this have been added to.</summary>
    public int Room => used;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long number, long amount)
    {
        var (block, offset) = (number >> BlockBits, unchecked((int)number) & (BlockSize - 1));
        var start = block < near.Length && near[block] is var known and > 0 ? known : StartOf(block);
        sums[start | offset] += amount;
    }

    /// <summary>Those that are not zero, in order of number.</summary>
    public IEnumerable<(long Number, long Total)> InOrder()
    {
        var blocks = near.Select((start, block) => KeyValuePair.Create((long)block, start))
            .Concat(far.OrderBy(block => block.Key));
        foreach (var (block, start) in blocks.Where(block => block.Value > 0))
        {
            for (var offset = 0; offset < BlockSize; offset++)
            {
                if (sums[start + offset] is var total and not 0)
                {
                    yield return ((block * BlockSize) + offset, total);
                }
            }
        }
    }

    private int StartOf(long block)
    {
        if (block >= near.Length && block < Indexed)
        {
            Array.Resize(ref near, (int)Math.Min((2 * block) + 1, Indexed));
        }

        ref var start = ref block < Indexed
            ? ref near[block]
            : ref CollectionsMarshal.GetValueRefOrAddDefault(far, block, out _);
        if (start == 0)
        {
            Array.Resize(ref sums, used == sums.Length ? 2 * used : sums.Length);
            (start, used) = (used, used + BlockSize);
        }

        return start;
    }
}
