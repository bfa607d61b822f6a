namespace CdsFunctions.Domain.Core.Collections;

/// <summary>The place in storage from which a page can be loaded. Two equal addresses hold the same value.</summary>
public interface IPageAddress
{
    T Load<T>()
        where T : class;
}

/// <summary>The non-generic view of a <see cref="Page{T}"/>, for code that handles pages of every type.</summary>
public interface IPage
{
    IPageAddress? Address { get; }

    object Content { get; }
}

/// <summary>
/// A reference to an immutable value that is stored separately from the object that refers to it, and is loaded on
/// demand.
/// </summary>
/// <remarks>
/// <para>
/// A commit writes only the pages that are new, and a page is loaded only when a rule or a report reads it. The cost of
/// a change therefore depends on the size of the change, and not on the length of the book's history.
/// </para>
/// <para>The layout of this type is stored and cannot change. See docs/internals/stored-format.md.</para>
/// </remarks>
[MemoryPackable(GenerateType.NoGenerate)]
public sealed partial class Page<T> : IPage
    where T : class
{
    private volatile T? unsaved;
    private volatile WeakReference<T>? recent;

    public Page(T value) => unsaved = value;

    public Page(IPageAddress address) => Address = address;

    /// <summary>The page's place in storage, or null until a commit has stored the page.</summary>
    public IPageAddress? Address { get; private set; }

    object IPage.Content => Value;

    /// <summary>The page's value. If the value is not in memory, the calling thread waits while it is loaded.</summary>
    public T Value
    {
        get
        {
            var value = unsaved;
            if (value is null && recent?.TryGetTarget(out value) != true)
            {
                value = Address!.Load<T>();
                recent = new WeakReference<T>(value);
            }

            return value!;
        }
    }

    /// <summary>
    /// Records where a commit has stored the page. The page then keeps only a weak reference to its value, because the
    /// value can be loaded again after it has been garbage-collected.
    /// </summary>
    public void Saved(IPageAddress address)
    {
        recent = new WeakReference<T>(Value);
        Address = address;
        unsaved = null;
    }
}
