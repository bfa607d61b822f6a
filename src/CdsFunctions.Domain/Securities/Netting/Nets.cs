using System.Runtime.CompilerServices;
using CdsFunctions.Domain.Securities.Positions.Trades;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>What the trades of a <see cref="NettingJob"/> come to.</summary>
/// <param name="Positions">In order, by the numbers that the job gives them.</param>
/// <param name="MarkCents">For each of the job's ledgers, and each currency.</param>
[MemoryPackable]
public sealed partial record Nets(IntegerColumn Positions, IntegerColumn Quantities, Int128[] MarkCents)
{
    /// <summary>The nets of a job, from those of its parts.</summary>
    public static Nets Sum(IEnumerable<Nets> parts) => parts.Aggregate(Sum);

    internal static Nets Of(NettingTotals totals, Int128[] cents)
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
    private static Nets Sum(Nets left, Nets right)
    {
        var most = left.Positions.Count + right.Positions.Count;
        var (positions, quantities) = (new IntegerColumn.Builder(most), new IntegerColumn.Builder(most));
        for (int first = 0, second = 0; first + second < most; )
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
