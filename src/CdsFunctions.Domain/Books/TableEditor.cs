namespace CdsFunctions.Domain.Books;

/// <summary>Collects changes to a table, reads them back, and then makes the new table in one pass.</summary>
public sealed class TableEditor<TKey, TValue>(Table<TKey, TValue> original)
    where TKey : struct, IComparable<TKey>
{
    private readonly Dictionary<TKey, Change<TValue>> changes = [];

    /// <summary>The value, or the type's default when there is no such row.</summary>
    public TValue? Find(TKey key) => changes.TryGetValue(key, out var change) ? change.Value : original.Find(key);

    public void Set(TKey key, TValue value) => changes[key] = new(value, Removes: false);

    public void Remove(TKey key) => changes[key] = new(default!, Removes: true);

    /// <summary>Sets the row, or removes it when there is nothing left in it.</summary>
    public void SetUnless(bool empty, TKey key, TValue value) => changes[key] = new(empty ? default! : value, empty);

    public Table<TKey, TValue> ToTable()
    {
        if (changes.Count == 0)
        {
            return original;
        }

        var keys = changes.Keys.ToArray();
        var values = changes.Values.ToArray();

        // Bulk changes mostly come from walking a table, and so are in order already.
        if (keys.Skip(1).Where((key, before) => keys[before].CompareTo(key) > 0).Any())
        {
            Array.Sort(keys, values);
        }

        return original.Apply(keys, values);
    }
}
