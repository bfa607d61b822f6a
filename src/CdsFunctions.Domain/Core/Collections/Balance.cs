using System.Numerics;

namespace CdsFunctions.Domain.Core.Collections;

/// <summary>
/// Thrown when a change to a book would create or destroy money, securities or positions. Such a change is never
/// committed.
/// </summary>
public sealed class ImbalanceException(string message) : Exception(message);

/// <summary>Checks the double-entry rule that whatever one account gains, another account loses.</summary>
internal static class Balance
{
    /// <summary>
    /// Checks that the changes between two versions of a table sum to zero in each group of rows, and throws
    /// <see cref="ImbalanceException"/> otherwise. A table that summed to zero before the changes then still does. Only
    /// the pages that changed are read.
    /// </summary>
    /// <remarks>
    /// For example, funds are grouped by currency. A credit of 5.00 CAD passes only if other CAD balances fell by 5.00
    /// in total.
    /// </remarks>
    /// <param name="what">The name of the figures, for the exception's message.</param>
    /// <param name="groupOf">Gives the group of a row, such as its currency or its security.</param>
    /// <param name="figureOf">Gives the signed amount or quantity of a row.</param>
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
            // The rows of a group are usually adjacent, so each run of rows is summed before the group is looked up in
            // the dictionary.
            for (var row = 0; row < leaf.Keys.Length;)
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
