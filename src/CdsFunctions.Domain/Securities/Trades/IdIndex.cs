namespace CdsFunctions.Domain.Securities.Trades;

/// <summary>Hashes of trade ids in ascending order, each with its trade's number.</summary>
[MemoryPackable]
public sealed partial record IdRun(ulong[] Hashes, long[] Numbers)
{
    internal IdRun Merge(IdRun other)
    {
        var hashes = new ulong[Hashes.Length + other.Hashes.Length];
        var numbers = new long[hashes.Length];
        for (int next = 0, mine = 0, theirs = 0; next < hashes.Length; next++)
        {
            var takeMine =
                theirs == other.Hashes.Length || (mine < Hashes.Length && Hashes[mine] <= other.Hashes[theirs]);
            (hashes[next], numbers[next]) = takeMine
                ? (Hashes[mine], Numbers[mine++])
                : (other.Hashes[theirs], other.Numbers[theirs++]);
        }

        return new(hashes, numbers);
    }

    /// <summary>Adds the numbers of the trades whose id has this hash.</summary>
    internal void Find(ulong hash, List<long> numbers)
    {
        var index = Hashes.AsSpan().BinarySearch(hash);
        while (index > 0 && Hashes[index - 1] == hash)
        {
            index--;
        }

        for (; index >= 0 && index < Hashes.Length && Hashes[index] == hash; index++)
        {
            numbers.Add(Numbers[index]);
        }
    }
}

/// <summary>
/// The ids of one sender's trades of one date. Runs of like size are merged, as in a binary counter,
/// so the thousandth file of a day searches about ten runs and seldom rewrites a large one.
/// A hash only finds candidates: the ids themselves are compared.
/// </summary>
[MemoryPackable]
public sealed partial record IdIndex(Page<IdRun>[] Runs)
{
    public static readonly IdIndex Empty = new([]);

    // Keeps a page to 32 MB.
    private const int MaxRun = 2_000_000;

    internal IdIndex Add(IdRun run)
    {
        var kept = Runs.Length;
        while (
            kept > 0
            && Runs[kept - 1].Value is var last
            && last.Hashes.Length < 2 * run.Hashes.Length
            && last.Hashes.Length + run.Hashes.Length <= MaxRun
        )
        {
            run = last.Merge(run);
            kept--;
        }

        return new([.. Runs[..kept], new(run)]);
    }
}
