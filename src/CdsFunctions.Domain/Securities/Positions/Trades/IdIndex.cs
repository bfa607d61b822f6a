namespace CdsFunctions.Domain.Securities.Positions.Trades;

/// <summary>
/// The ids of one sender's trades of one date. Runs of like size are merged, as in a binary counter,
/// so the thousandth file of a day searches few runs and seldom rewrites a large one.
/// </summary>
[MemoryPackable]
public sealed partial record IdIndex(Page<IdRun>[] Runs)
{
    public static readonly IdIndex Empty = new([]);

    // So that no small file has to store more than 4 MB.
    private const int MostMerged = 500_000;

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
