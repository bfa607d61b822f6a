using System.Runtime.CompilerServices;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>A sparse array of running totals, indexed by position number.</summary>
/// <remarks>
/// Most numbers may never be used, but the used ones lie close together, because the ledgers of one security have
/// consecutive numbers. Space is therefore allocated in blocks of 32 totals. A block is found through an array, or
/// through a dictionary if its number is too large for the array.
/// </remarks>
/// <param name="expected">The number of totals to allocate space for at first.</param>
internal sealed class NettingTotals(int expected)
{
    private const int BlockBits = 5;
    private const int BlockSize = 1 << BlockBits;
    private const int Indexed = 1 << 20;

    // The tables near and far give the index in sums at which each block starts. The first block of sums is left
    // unused, so that a start of zero means that a block has not been allocated.
    private readonly Dictionary<long, int> far = [];
    private int[] near = [];
    private long[] sums = new long[((expected / BlockSize) + 2) * BlockSize];
    private int used = BlockSize;

    /// <summary>An upper bound on how many different numbers have been added to.</summary>
    public int Room => used;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public void Add(long number, long amount)
    {
        var (block, offset) = (number >> BlockBits, unchecked((int)number) & (BlockSize - 1));
        var start = block < near.Length && near[block] is var known and > 0 ? known : StartOf(block);
        sums[start | offset] += amount;
    }

    /// <summary>Returns the totals that are not zero, in order of number.</summary>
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
