namespace CdsFunctions.Domain.Securities.Positions.Trades;

/// <summary>
/// An index of the ids of one sender's trades on one trade date, which is used to detect duplicate trades.
/// </summary>
/// <remarks>
/// The index is a list of sorted runs. Runs of similar size are merged, in the way that a binary counter carries. Even
/// the thousandth file of a day therefore has few runs to search, and seldom rewrites a large one.
/// </remarks>
/// <param name="Runs">The runs, oldest first.</param>
[MemoryPackable]
public sealed partial record IdIndex(Page<IdRun>[] Runs)
{
    public static readonly IdIndex Empty = new([]);

    // The most entries that a merge may produce. Each entry is 8 bytes, so a small file never causes a write of more
    // than 4 MB.
    private const int MostMerged = 500_000;

    /// <summary>
    /// Returns the index with a new run added. The new run is merged with the latest run for as long as the latest is
    /// less than twice its size, and the result stays within the size limits.
    /// </summary>
    internal IdIndex Add(IdRun run)
    {
        var kept = Runs.Length;
        while (
            kept > 0
            && Runs[kept - 1].Value is var last
            && last.Entries.Length < 2 * run.Entries.Length
            && last.Entries.Length + run.Entries.Length <= MostMerged
            && run.Last - last.First < IdRun.MostNumbers
        )
        {
            run = last.Merge(run);
            kept--;
        }

        return new([.. Runs[..kept], new(run)]);
    }
}
