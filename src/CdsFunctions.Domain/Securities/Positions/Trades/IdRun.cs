using System.Buffers;
using System.IO.Hashing;
using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CdsFunctions.Domain.Securities.Positions.Trades;

/// <summary>
/// Trades in order of the hashes of their ids. A hash only finds candidates: the ids themselves are then compared.
/// </summary>
/// <param name="First">No trade in it has a lower number.</param>
/// <param name="Last">Nor a higher one.</param>
/// <param name="Entries">Each is 40 bits of hash above 24 of the trade's number, less the first.</param>
[MemoryPackable]
public sealed partial record IdRun(long First, long Last, ulong[] Entries)
{
    internal const int MostNumbers = 1 << NumberBits;

    private const int NumberBits = 24;
    private const int RadixBits = 10;

    internal static ulong EntryOf(ReadOnlySpan<byte> id, long offset) =>
        (XxHash3.HashToUInt64(id) << NumberBits) | (ulong)offset;

    /// <summary>A radix sort, in place. Entries with one hash keep their order, so the first in the file stands.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal static IdRun Sorting(long first, long last, ulong[] entries)
    {
        const int Digits = 1 << RadixBits;
        var spare = ArrayPool<ulong>.Shared.Rent(entries.Length);
        Span<int> places = stackalloc int[Digits];
        var (source, target) = (entries, spare);
        for (var shift = NumberBits; shift < 64; shift += RadixBits, (source, target) = (target, source))
        {
            places.Clear();
            foreach (var entry in source.AsSpan(0, entries.Length))
            {
                places[(int)((entry >> shift) % Digits)]++;
            }

            for (int digit = 0, before = 0; digit < Digits; digit++)
            {
                (places[digit], before) = (before, before + places[digit]);
            }

            foreach (var entry in source.AsSpan(0, entries.Length))
            {
                target[places[(int)((entry >> shift) % Digits)]++] = entry;
            }
        }

        ArrayPool<ulong>.Shared.Return(spare);
        return new(first, last, entries);
    }

    internal ulong HashAt(int index) => Entries[index] >> NumberBits;

    internal long NumberAt(int index) => First + (long)(Entries[index] % MostNumbers);

    /// <summary>The numbers of the trades whose id has this hash.</summary>
    internal IEnumerable<long> Find(ulong hash)
    {
        var found = Entries.AsSpan().BinarySearch(hash << NumberBits);
        for (var index = found < 0 ? ~found : found; index < Entries.Length && HashAt(index) == hash; index++)
        {
            yield return NumberAt(index);
        }
    }

    /// <summary>Flags each entry whose hash another of its own has too.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void FlagShared(bool[] flags)
    {
        for (var index = 1; index < Entries.Length; index++)
        {
            if (HashAt(index) == HashAt(index - 1))
            {
                flags[index] = flags[index - 1] = true;
            }
        }
    }

    /// <summary>Flags each entry whose hash is in the other run, in one walk along both.</summary>
    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal void FlagShared(bool[] flags, IdRun other)
    {
        var (theirs, there, lanes) = (other.Entries, 0, Vector256<ulong>.Count);
        for (var here = 0; here < Entries.Length; here++)
        {
            // How many of theirs to pass is a coin toss, so they are counted four at a time and not branched on.
            var (least, passed) = (HashAt(here) << NumberBits, lanes);
            while (passed == lanes && there + lanes <= theirs.Length)
            {
                passed = BitOperations.PopCount(
                    Vector256
                        .LessThan(Vector256.Create(theirs, there), Vector256.Create(least))
                        .ExtractMostSignificantBits()
                );
                there += passed;
            }

            while (there < theirs.Length && theirs[there] < least)
            {
                there++;
            }

            if (there < theirs.Length && theirs[there] - least < MostNumbers)
            {
                flags[here] = true;
            }
        }
    }

    internal IdRun Without(Predicate<long> number) =>
        this with
        {
            Entries = [.. Entries.Where((_, index) => !number(NumberAt(index)))],
        };

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    internal IdRun Merge(IdRun later)
    {
        var (entries, lift) = (new ulong[Entries.Length + later.Entries.Length], (ulong)(later.First - First));
        for (int next = 0, mine = 0, theirs = 0; next < entries.Length; next++)
        {
            var takeMine =
                theirs == later.Entries.Length
                || (mine < Entries.Length && Entries[mine] < later.Entries[theirs] + lift);
            entries[next] = takeMine ? Entries[mine++] : later.Entries[theirs++] + lift;
        }

        return new(First, later.Last, entries);
    }
}
