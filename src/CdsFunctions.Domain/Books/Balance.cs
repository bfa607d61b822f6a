namespace CdsFunctions.Domain.Books;

/// <summary>A change that makes or loses money, securities or positions. It is never committed.</summary>
public sealed class ImbalanceException(string message) : Exception(message);

internal static class Balance
{
    /// <summary>
    /// Proves that a table's figures still sum to zero in each group, reading only the pages that changed.
    /// </summary>
    public static void Prove<TKey, TValue, TGroup>(
        string what,
        Table<TKey, TValue> earlier,
        Table<TKey, TValue> later,
        Func<TKey, TGroup> groupOf,
        Func<TValue, decimal> figureOf
    )
        where TKey : struct, IComparable<TKey>
        where TGroup : notnull
    {
        Dictionary<TGroup, decimal> sums = [];
        foreach (var (key, value, sign) in later.SignedRowsSince(earlier))
        {
            CollectionsMarshal.GetValueRefOrAddDefault(sums, groupOf(key), out _) += sign * figureOf(value);
        }

        foreach (var (group, sum) in sums.Where(entry => entry.Value != 0))
        {
            throw new ImbalanceException(
                FormattableString.Invariant($"{what} in {group} are out of balance by {sum}.")
            );
        }
    }
}
