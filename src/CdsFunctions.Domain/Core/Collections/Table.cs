using System.Diagnostics.CodeAnalysis;

namespace CdsFunctions.Domain.Core.Collections;

/// <summary>
/// An immutable sorted map, kept in pages. A change copies only the pages on the way to its rows,
/// and keeping an old version, such as the positions at a close, costs nothing more.
/// </summary>
[MemoryPackable]
public sealed partial class Table<TKey, TValue>
    where TKey : struct, IComparable<TKey>
{
    public Table() { }

    [MemoryPackConstructor]
    private Table(Page<TableNode<TKey, TValue>>? root, int height)
    {
        Root = root;
        Height = height;
    }

    [MemoryPackInclude]
    private Page<TableNode<TKey, TValue>>? Root { get; }

    /// <summary>The number of branches above a leaf.</summary>
    [MemoryPackInclude]
    private int Height { get; }

    public TValue this[TKey key] =>
        TryGet(key, out var value) ? value : throw new KeyNotFoundException($"No row for {key}.");

    public bool Contains(TKey key) => TryGet(key, out _);

    /// <summary>The value, or the type's default when there is no such row.</summary>
    public TValue? Find(TKey key) => TryGet(key, out var value) ? value : default;

    public bool TryGet(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        var leaf = LeafOf(key);
        var index = leaf?.Keys.AsSpan().BinarySearch(key) ?? -1;
        value = index >= 0 ? leaf!.Values![index] : default;
        return index >= 0;
    }

    /// <summary>The row with the greatest key that is not above the given one.</summary>
    public (TKey Key, TValue Value)? Floor(TKey key) =>
        LeafOf(key) is { } leaf && leaf.Floor(key) is var index and >= 0
            ? (leaf.Keys[index], leaf.Values![index])
            : null;

    public IEnumerable<(TKey Key, TValue Value)> Rows() => RowsOf(Leaves(Root, null), null);

    public IEnumerable<TKey> Keys() => Rows().Select(row => row.Key);

    public IEnumerable<TValue> Values() => Rows().Select(row => row.Value);

    /// <summary>The rows from that key on, in order.</summary>
    public IEnumerable<(TKey Key, TValue Value)> From(TKey first) => RowsOf(Leaves(Root, first), first);

    public TableEditor<TKey, TValue> Edit(int expected = 0) => new(this, expected);

    public Table<TKey, TValue> With(TKey key, TValue value) => Apply([key], [new(value, Removes: false)]);

    public Table<TKey, TValue> Without(TKey key) => Apply([key], [new(default!, Removes: true)]);

    public Table<TKey, TValue> WithoutAll(IEnumerable<TKey> keys)
    {
        var editor = Edit();
        foreach (var key in keys)
        {
            editor.Remove(key);
        }

        return editor.ToTable();
    }

    /// <summary>Adds or replaces a row for each value. Of two with one key, the later stands.</summary>
    public Table<TKey, TValue> WithAll(IEnumerable<TValue> values, Func<TValue, TKey> keyOf)
    {
        var editor = Edit();
        foreach (var value in values)
        {
            editor.Set(keyOf(value), value);
        }

        return editor.ToTable();
    }

    /// <summary>
    /// The rows of the pages that the two versions do not share: this version's with +1, the earlier one's with -1.
    /// A signed sum over them is the change in that sum over the whole table.
    /// </summary>
    public IEnumerable<(TKey Key, TValue Value, int Sign)> SignedRowsSince(Table<TKey, TValue> earlier)
    {
        foreach (var (leaf, sign) in SignedLeavesSince(earlier))
        {
            for (var row = 0; row < leaf.Keys.Length; row++)
            {
                yield return (leaf.Keys[row], leaf.Values![row], sign);
            }
        }
    }

    internal IEnumerable<(TableNode<TKey, TValue> Leaf, int Sign)> SignedLeavesSince(Table<TKey, TValue> earlier)
    {
        List<Page<TableNode<TKey, TValue>>> mine = [];
        List<Page<TableNode<TKey, TValue>>> theirs = [];
        for (var height = Math.Max(Height, earlier.Height); height >= 0; height--)
        {
            mine = PagesAt(height, mine);
            theirs = earlier.PagesAt(height, theirs);
            var shared = mine.Select(Identity).Intersect(theirs.Select(Identity)).ToHashSet();
            mine.RemoveAll(page => shared.Contains(Identity(page)));
            theirs.RemoveAll(page => shared.Contains(Identity(page)));
        }

        return mine.Select(page => (page.Value, 1)).Concat(theirs.Select(page => (page.Value, -1)));

        static object Identity(Page<TableNode<TKey, TValue>> page) => page.Address ?? (object)page;
    }

    /// <summary>The only leaf that could hold a key, if any could.</summary>
    internal TableNode<TKey, TValue>? LeafOf(TKey key)
    {
        var node = Root?.Value;
        while (node?.Children is { } children)
        {
            node = node.Floor(key) is var index and >= 0 ? children[index].Value : null;
        }

        return node;
    }

    internal Table<TKey, TValue> Apply(ReadOnlySpan<TKey> keys, ReadOnlySpan<RowChange<TValue>> changes)
    {
        var nodes = (Root?.Value ?? new([], [], null)).Apply(keys, changes);
        var height = Height;
        for (; nodes.Count > 1; height++)
        {
            nodes = TableNode<TKey, TValue>.BranchesOver(nodes);
        }

        return nodes.Count == 0 ? new() : new(new Page<TableNode<TKey, TValue>>(nodes[0]), height);
    }

    private static IEnumerable<(TKey Key, TValue Value)> RowsOf(
        IEnumerable<TableNode<TKey, TValue>> leaves,
        TKey? first
    )
    {
        foreach (var leaf in leaves)
        {
            var found = first is { } key ? leaf.Keys.AsSpan().BinarySearch(key) : 0;
            for (var index = found < 0 ? ~found : found; index < leaf.Keys.Length; index++)
            {
                yield return (leaf.Keys[index], leaf.Values![index]);
            }
        }
    }

    private static IEnumerable<TableNode<TKey, TValue>> Leaves(Page<TableNode<TKey, TValue>>? page, TKey? first)
    {
        var node = page?.Value;
        if (node?.Children is null)
        {
            return node is null ? [] : [node];
        }

        var skipped = first is { } key ? Math.Max(node.Floor(key), 0) : 0;
        return node.Children.Skip(skipped).SelectMany(child => Leaves(child, first));
    }

    private List<Page<TableNode<TKey, TValue>>> PagesAt(int height, List<Page<TableNode<TKey, TValue>>> above) =>
        height == Height && Root is not null ? [Root] : [.. above.SelectMany(page => page.Value.Children!)];
}
