using System.Numerics;

namespace CdsFunctions.Domain.Core.Collections;

/// <summary>A change that makes or loses money, securities or positions. It is never committed.</summary>
public sealed class ImbalanceException(string message) : Exception(message);

internal static class Balance
{
    /// <summary>
    /// Proves that a table's figures still sum to zero in each group, reading only the pages that changed.
    /// </summary>
    public static void Prove<TKey, TValue, TGroup, TFigure>(
        string what,
        Table<TKey, TValue> earlier,
        Table<TKey, TValue> later,
        Func<TKey, TGroup> groupOf,
        Func<TValue, TFigure> figureOf
    )
        where TKey : struct, IComparable<TKey>
        where TGroup : notnull
        where TFigure : struct, INumber<TFigure>
    {
        Dictionary<TGroup, TFigure> sums = [];
        foreach (var (leaf, sign) in later.SignedLeavesSince(earlier))
        {
            // A group's rows are mostly side by side, and are summed before it is looked up.
            for (var row = 0; row < leaf.Keys.Length; )
            {
                var (group, sum) = (groupOf(leaf.Keys[row]), TFigure.Zero);
                for (
                    ;
                    row < leaf.Keys.Length && EqualityComparer<TGroup>.Default.Equals(groupOf(leaf.Keys[row]), group);
                    row++
                )
                {
                    sum += figureOf(leaf.Values![row]);
                }

                CollectionsMarshal.GetValueRefOrAddDefault(sums, group, out _) += sign > 0 ? sum : -sum;
            }
        }

        foreach (var (group, sum) in sums.Where(entry => !TFigure.IsZero(entry.Value)))
        {
            throw new ImbalanceException(
                FormattableString.Invariant($"{what} in {group} are out of balance by {sum}.")
            );
        }
    }
}
