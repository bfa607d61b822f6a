namespace CdsFunctions.Domain.Core.Collections;

/// <summary>
/// A node of a copy-on-write B+ tree. A leaf has a value for each key.
/// A branch has a child for each key, which is the least key in that child.
/// </summary>
[MemoryPackable]
public sealed partial record TableNode<TKey, TValue>(
    TKey[] Keys,
    TValue[]? Values,
    Page<TableNode<TKey, TValue>>[]? Children
)
    where TKey : struct, IComparable<TKey>
{
    private const int LeafRows = 256;
    private const int BranchChildren = 64;
    private const int Flood = 4 * LeafRows;

    /// <summary>The index of the greatest key that is not above the given one, or -1.</summary>
    internal int Floor(TKey key)
    {
        var index = Keys.AsSpan().BinarySearch(key);
        return index >= 0 ? index : ~index - 1;
    }

    /// <summary>
    /// Applies changes, sorted by key, and returns the nodes that replace this one: none, one or many.
    /// </summary>
    internal List<TableNode<TKey, TValue>> Apply(ReadOnlySpan<TKey> keys, ReadOnlySpan<RowChange<TValue>> changes) =>
        Children is null ? ApplyToLeaf(keys, changes) : ApplyToBranch(Children, keys, changes);

    internal static List<TableNode<TKey, TValue>> BranchesOver(List<TableNode<TKey, TValue>> nodes) =>
        Branches(
            [.. nodes.Select(node => node.Keys[0])],
            [.. nodes.Select(node => new Page<TableNode<TKey, TValue>>(node))]
        );

    private static List<TableNode<TKey, TValue>> Branches(
        List<TKey> keys,
        List<Page<TableNode<TKey, TValue>>> children
    ) => Split(keys, children, BranchChildren, (someKeys, someChildren) => new(someKeys, null, someChildren));

    private static List<TableNode<TKey, TValue>> Split<TItem>(
        List<TKey> keys,
        List<TItem> items,
        int capacity,
        Func<TKey[], TItem[], TableNode<TKey, TValue>> node
    )
    {
        var count = (keys.Count + capacity - 1) / capacity;
        var nodes = new List<TableNode<TKey, TValue>>(count);
        for (var index = 0L; index < count; index++)
        {
            var part = (int)(keys.Count * index / count)..(int)(keys.Count * (index + 1) / count);
            nodes.Add(node([.. CollectionsMarshal.AsSpan(keys)[part]], [.. CollectionsMarshal.AsSpan(items)[part]]));
        }

        return nodes;
    }

    private List<TableNode<TKey, TValue>> ApplyToLeaf(ReadOnlySpan<TKey> keys, ReadOnlySpan<RowChange<TValue>> changes)
    {
        // A flood of changes is taken a little at a time, each with the old rows that fall among it.
        List<TableNode<TKey, TValue>> leaves = [];
        var from = 0;
        for (; keys.Length > 2 * Flood; keys = keys[Flood..], changes = changes[Flood..])
        {
            var found = Keys.AsSpan().BinarySearch(keys[Flood]);
            var to = found < 0 ? ~found : found;
            leaves.AddRange(Merge(from..to, keys[..Flood], changes[..Flood]));
            from = to;
        }

        leaves.AddRange(Merge(from.., keys, changes));
        return leaves;
    }

    private List<TableNode<TKey, TValue>> Merge(
        Range rows,
        ReadOnlySpan<TKey> keys,
        ReadOnlySpan<RowChange<TValue>> changes
    )
    {
        var oldKeys = new ReadOnlySpan<TKey>(Keys)[rows];
        var oldValues = new ReadOnlySpan<TValue>(Values)[rows];
        var newKeys = new List<TKey>(oldKeys.Length + keys.Length);
        var newValues = new List<TValue>(oldKeys.Length + keys.Length);
        var old = 0;
        for (var index = 0; index < keys.Length; index++)
        {
            for (; old < oldKeys.Length && oldKeys[old].CompareTo(keys[index]) is var order && order <= 0; old++)
            {
                if (order < 0)
                {
                    newKeys.Add(oldKeys[old]);
                    newValues.Add(oldValues[old]);
                }
            }

            if (!changes[index].Removes)
            {
                newKeys.Add(keys[index]);
                newValues.Add(changes[index].Value);
            }
        }

        newKeys.AddRange(oldKeys[old..]);
        newValues.AddRange(oldValues[old..]);
        return Split(newKeys, newValues, LeafRows, (someKeys, someValues) => new(someKeys, someValues, null));
    }

    private List<TableNode<TKey, TValue>> ApplyToBranch(
        Page<TableNode<TKey, TValue>>[] children,
        ReadOnlySpan<TKey> keys,
        ReadOnlySpan<RowChange<TValue>> changes
    )
    {
        List<TKey> newKeys = [];
        List<Page<TableNode<TKey, TValue>>> newChildren = [];
        for (var child = 0; child < children.Length; child++)
        {
            var found = child + 1 < children.Length ? keys.BinarySearch(Keys[child + 1]) : keys.Length;
            var count = found >= 0 ? found : ~found;
            if (count == 0)
            {
                newKeys.Add(Keys[child]);
                newChildren.Add(children[child]);
                continue;
            }

            foreach (var node in children[child].Value.Apply(keys[..count], changes[..count]))
            {
                newKeys.Add(node.Keys[0]);
                newChildren.Add(new(node));
            }

            keys = keys[count..];
            changes = changes[count..];
        }

        return Branches(newKeys, newChildren);
    }
}

internal readonly record struct RowChange<TValue>(TValue Value, bool Removes);
