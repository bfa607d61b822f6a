using System.Diagnostics.CodeAnalysis;

namespace CdsFunctions.Domain.Core.Collections;

/// <summary>
/// An immutable sorted dictionary, stored as a copy-on-write B+ tree in which each node is a <see cref="Page{T}"/>.
/// </summary>
/// <remarks>
/// <para>
/// A change returns a new table, and copies only the pages on the path from the root to the changed rows. The old and
/// new tables share all other pages, so keeping an old version, such as the positions at a day's close, needs no
/// further copy.
/// </para>
/// <para>
/// The layout of this type is stored and cannot change, and neither can the sort order of a key type. See
/// docs/internals/stored-format.md.
/// </para>
/// </remarks>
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

    /// <summary>
    /// The number of levels of branch nodes above the leaves. The height is zero if the root is a leaf.
    /// </summary>
    [MemoryPackInclude]
    private int Height { get; }

    public TValue this[TKey key] =>
        TryGet(key, out var value) ? value : throw new KeyNotFoundException($"No row for {key}.");

    public bool Contains(TKey key) => TryGet(key, out _);

    /// <summary>Returns the key's value, or the default of the value's type if the table has no such key.</summary>
    public TValue? Find(TKey key) => TryGet(key, out var value) ? value : default;

    public bool TryGet(TKey key, [MaybeNullWhen(false)] out TValue value)
    {
        var leaf = LeafOf(key);
        var index = leaf?.Keys.AsSpan().BinarySearch(key) ?? -1;
        value = index >= 0 ? leaf!.Values![index] : default;
        return index >= 0;
    }

    /// <summary>
    /// Returns the row with the greatest key that is less than or equal to <paramref name="key"/>, or null if there is
    /// no such row.
    /// </summary>
    public (TKey Key, TValue Value)? Floor(TKey key) =>
        LeafOf(key) is { } leaf && leaf.Floor(key) is var index and >= 0
            ? (leaf.Keys[index], leaf.Values![index])
            : null;

    public IEnumerable<(TKey Key, TValue Value)> Rows() => RowsOf(Leaves(Root, null), null);

    public IEnumerable<TKey> Keys() => Rows().Select(row => row.Key);

    public IEnumerable<TValue> Values() => Rows().Select(row => row.Value);

    /// <summary>Returns the rows whose keys are greater than or equal to <paramref name="first"/>, in order.</summary>
    public IEnumerable<(TKey Key, TValue Value)> From(TKey first) => RowsOf(Leaves(Root, first), first);

    /// <summary>Returns an editor that collects many changes and applies them together.</summary>
    /// <param name="expected">The number of changes for which to allocate room at first.</param>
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

    /// <summary>
    /// Returns the table with a row added or replaced for each value. If two values have the same key, the later value
    /// is kept.
    /// </summary>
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
    /// Returns the rows of every page that this table and an earlier version do not share. This table's rows have the
    /// sign +1, and the earlier version's rows have the sign -1.
    /// </summary>
    /// <remarks>
    /// An unchanged row on a changed page appears once with each sign. So a signed sum over the returned rows equals
    /// the change in that sum over the whole table.
    /// </remarks>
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

    /// <summary>
    /// Returns the leaves that this table (sign +1) and an earlier version (sign -1) do not share. The trees are
    /// compared level by level from the root, so a shared subtree is never loaded.
    /// </summary>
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

    /// <summary>Returns the only leaf that could hold the key, or null if no leaf could.</summary>
    internal TableNode<TKey, TValue>? LeafOf(TKey key)
    {
        var node = Root?.Value;
        while (node?.Children is { } children)
        {
            node = node.Floor(key) is var index and >= 0 ? children[index].Value : null;
        }

        return node;
    }

    /// <summary>Returns the table with a change made for each key. The keys must be sorted and distinct.</summary>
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
