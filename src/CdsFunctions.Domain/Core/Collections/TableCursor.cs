namespace CdsFunctions.Domain.Core.Collections;

/// <summary>
/// Looks up rows in a table, and remembers the last leaf that it used. The next key is usually in the same leaf, so
/// most lookups do not search from the root.
/// </summary>
internal sealed class TableCursor<TKey, TValue>(Table<TKey, TValue> table)
    where TKey : struct, IComparable<TKey>
{
    private TableNode<TKey, TValue>? leaf;

    /// <summary>Returns the key's value, or the default of the value's type if the table has no such key.</summary>
    public TValue? Find(TKey key)
    {
        if (leaf is null || key.CompareTo(leaf.Keys[0]) < 0 || key.CompareTo(leaf.Keys[^1]) > 0)
        {
            leaf = table.LeafOf(key);
        }

        return leaf?.Keys.AsSpan().BinarySearch(key) is int index and >= 0 ? leaf.Values![index] : default;
    }
}
