using System.Runtime.CompilerServices;
using CdsFunctions.Domain.Securities.Positions.Trades;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>
/// The result of a <see cref="NettingJob"/>: the net change to each position, and the total of each ledger's marks.
/// </summary>
/// <param name="Positions">
/// The positions that change, as the numbers that the job gives them, in ascending order.
/// </param>
/// <param name="Quantities">The net change to each of those positions: purchases minus sales.</param>
/// <param name="MarkCents">
/// The marks credited to each ledger in each currency, in cents, at the ledger's index in the job × 2 + the currency's
/// number.
/// </param>
[MemoryPackable]
public sealed partial record NettingResult(IntegerColumn Positions, IntegerColumn Quantities, Int128[] MarkCents)
{
    /// <summary>Adds up the results of the parts of a split job, to give the result of the whole job.</summary>
    public static NettingResult Sum(IEnumerable<NettingResult> parts) => parts.Aggregate(Sum);

    internal static NettingResult Of(NettingTotals totals, Int128[] cents)
    {
        var (positions, quantities) = (new IntegerColumn.Builder(totals.Room), new IntegerColumn.Builder(totals.Room));
        foreach (var (position, quantity) in totals.InOrder())
        {
            positions.Add(position);
            quantities.Add(quantity);
        }

        return new(positions.ToColumn(), quantities.ToColumn(), cents);
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static NettingResult Sum(NettingResult left, NettingResult right)
    {
        var most = left.Positions.Count + right.Positions.Count;
        var (positions, quantities) = (new IntegerColumn.Builder(most), new IntegerColumn.Builder(most));
        for (int first = 0, second = 0; first + second < most;)
        {
            var (one, other) = (left.PositionAt(first), right.PositionAt(second));
            var quantity =
                (one <= other ? left.Quantities[first++] : 0) + (other <= one ? right.Quantities[second++] : 0);
            if (quantity != 0)
            {
                positions.Add(Math.Min(one, other));
                quantities.Add(quantity);
            }
        }

        return new(
            positions.ToColumn(),
            quantities.ToColumn(),
            [.. left.MarkCents.Zip(right.MarkCents, (one, other) => one + other)]
        );
    }

    private long PositionAt(int row) => row < Positions.Count ? Positions[row] : long.MaxValue;
}
