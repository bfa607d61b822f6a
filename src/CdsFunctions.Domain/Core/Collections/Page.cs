namespace CdsFunctions.Domain.Core.Collections;

/// <summary>Where a page is kept. Equal addresses hold the same value.</summary>
public interface IPageAddress
{
    T Load<T>()
        where T : class;
}

/// <summary>A page of any type.</summary>
public interface IPage
{
    IPageAddress? Address { get; }

    object Content { get; }
}

/// <summary>
/// An immutable value that is stored apart from what refers to it. A commit writes only the pages that are new,
/// and a page is fetched only when a rule or a report reads it, so cost follows the change and not the history.
/// </summary>
[MemoryPackable(GenerateType.NoGenerate)]
public sealed partial class Page<T> : IPage
    where T : class
{
    private volatile T? unsaved;
    private volatile WeakReference<T>? recent;

    public Page(T value) => unsaved = value;

    public Page(IPageAddress address) => Address = address;

    /// <summary>Null until a commit has stored the page.</summary>
    public IPageAddress? Address { get; private set; }

    object IPage.Content => Value;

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

    /// <summary>The page can now be fetched again, so memory may let go of it.</summary>
    public void Saved(IPageAddress address)
    {
        recent = new WeakReference<T>(Value);
        Address = address;
        unsaved = null;
    }
}
