namespace CdsFunctions.Domain.Core.Collections;

/// <summary>Finds rows of a table, and keeps its place, since the next key asked for is usually on the same leaf.</summary>
internal sealed class TableCursor<TKey, TValue>(Table<TKey, TValue> table)
    where TKey : struct, IComparable<TKey>
{
    private TableNode<TKey, TValue>? leaf;

    /// <summary>The value, or the type's default when there is no such row.</summary>
    public TValue? Find(TKey key)
    {
        if (leaf is null || key.CompareTo(leaf.Keys[0]) < 0 || key.CompareTo(leaf.Keys[^1]) > 0)
        {
            leaf = table.LeafOf(key);
        }

        return leaf?.Keys.AsSpan().BinarySearch(key) is int index and >= 0 ? leaf.Values![index] : default;
    }
}
