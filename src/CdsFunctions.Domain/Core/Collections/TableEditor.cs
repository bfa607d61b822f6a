namespace CdsFunctions.Domain.Core.Collections;

/// <summary>
/// Collects changes to a table, reads them back, and then makes the new table in one pass. Bulk changes mostly come from
/// walking a table, and so are nearly in order: those are kept sorted as they come, and are never hashed.
/// </summary>
/// <param name="expected">How many changes to make room for.</param>
public sealed class TableEditor<TKey, TValue>(Table<TKey, TValue> original, int expected)
    where TKey : struct, IComparable<TKey>
{
    /// <summary>How far back among the changes a new one may be slipped in.</summary>
    private const int Reach = 512;

    private readonly TableCursor<TKey, TValue> finger = new(original);
    private readonly List<TKey> keys = new(expected);
    private readonly List<RowChange<TValue>> changes = new(expected);

    /// <summary>Null for as long as the keys are in order.</summary>
    private Dictionary<TKey, int>? places;

    internal IEnumerable<TValue> Changed => changes.Where(change => !change.Removes).Select(change => change.Value);

    /// <summary>The value, or the type's default when there is no such row.</summary>
    public TValue? Find(TKey key) => PlaceOf(key) is var place and >= 0 ? changes[place].Value : finger.Find(key);

    public void Set(TKey key, TValue value) => SetUnless(empty: false, key, value);

    public void Remove(TKey key) => SetUnless(empty: true, key, default!);

    /// <summary>Sets the row, or removes it when there is nothing left in it.</summary>
    public void SetUnless(bool empty, TKey key, TValue value)
    {
        var (place, change) = (PlaceOf(key), new RowChange<TValue>(empty ? default! : value, empty));
        if (place >= 0)
        {
            changes[place] = change;
            return;
        }

        if (~place < keys.Count - Reach)
        {
            places = keys.Index().ToDictionary(known => known.Item, known => known.Index);
            place = ~keys.Count;
        }

        places?.Add(key, ~place);
        keys.Insert(~place, key);
        changes.Insert(~place, change);
    }

    public Table<TKey, TValue> ToTable()
    {
        if (places is not null)
        {
            CollectionsMarshal.AsSpan(keys).Sort(CollectionsMarshal.AsSpan(changes));
            places = null;
        }

        return keys.Count == 0
            ? original
            : original.Apply(CollectionsMarshal.AsSpan(keys), CollectionsMarshal.AsSpan(changes));
    }

    /// <summary>Where the key is among the changes, or the complement of where it would go.</summary>
    private int PlaceOf(TKey key)
    {
        if (places is not null)
        {
            return places.TryGetValue(key, out var known) ? known : ~keys.Count;
        }

        // Looks back from the end, twice as far each time.
        var all = CollectionsMarshal.AsSpan(keys);
        var (from, to) = (all.Length, all.Length);
        for (var stride = 1; from > 0 && key.CompareTo(all[from - 1]) <= 0; stride *= 2)
        {
            (from, to) = (Math.Max(from - stride, 0), from);
        }

        var place = all[from..to].BinarySearch(key);
        return place >= 0 ? from + place : ~(from + ~place);
    }
}
