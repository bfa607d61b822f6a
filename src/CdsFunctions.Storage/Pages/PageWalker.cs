using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;

namespace CdsFunctions.Storage.Pages;

/// <summary>
/// Reads the pages that each commit of one book adds. Reading a page checks its pack against the pack's hash, so a walk
/// over every commit finds any pack that is missing or damaged, whichever rules wrote it.
/// </summary>
public sealed class PageWalker
{
    private static readonly ConcurrentDictionary<Type, bool> HoldsPages = new();
    private static readonly ConcurrentDictionary<Type, FieldInfo[]> FieldsWithPages = new();

    /// <summary>
    /// The packs that earlier commits wrote. A commit reaches every page of the packs that it wrote, so the walk of a
    /// later commit need not read those packs again.
    /// </summary>
    private readonly HashSet<string> packsOfEarlierCommits = [];

    /// <summary>
    /// Reads the pages that one commit added, and throws if a page cannot be read. Call this method for each commit in
    /// order, starting with the first.
    /// </summary>
    public void ReadNewPages(object root)
    {
        HashSet<PageLocation> read = [];
        Visit(root);
        packsOfEarlierCommits.UnionWith(read.Select(location => location.Pack));

        void Visit(object? value)
        {
            if (value is IPage { Address: PageAddress { Location: var location } } page)
            {
                if (!packsOfEarlierCommits.Contains(location.Pack) && read.Add(location))
                {
                    Visit(page.Content);
                }
            }
            else if (value is not null && CanHoldPages(value.GetType()))
            {
                foreach (var child in ChildrenOf(value))
                {
                    Visit(child);
                }
            }
        }
    }

    private static IEnumerable ChildrenOf(object value) =>
        value as IEnumerable
        ?? FieldsWithPages
            .GetOrAdd(value.GetType(), type => [.. FieldsOf(type).Where(field => CanHoldPages(field.FieldType))])
            .Select(field => field.GetValue(value));

    /// <summary>
    /// Returns whether a value of a type can contain a page. The check lets the walk skip a million rows of numbers
    /// without looking at each row.
    /// </summary>
    private static bool CanHoldPages(Type type) => HoldsPages.GetOrAdd(type, first => LeadsToPage(first, []));

    private static bool LeadsToPage(Type type, HashSet<Type> seen) =>
        type.IsAssignableTo(typeof(IPage))
        || (type.IsAbstract && IsStoredType(type))
        || (seen.Add(type) && TypesInside(type).Any(inner => LeadsToPage(inner, seen)));

    private static IEnumerable<Type> TypesInside(Type type) =>
        type.IsArray ? [type.GetElementType()!]
        : IsStoredType(type) ? FieldsOf(type).Select(field => field.FieldType)
        : type.GenericTypeArguments;

    private static bool IsStoredType(Type type) =>
        type.Assembly == typeof(IPage).Assembly || type.Assembly == typeof(PageWalker).Assembly;

    private static FieldInfo[] FieldsOf(Type type) =>
        type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic);
}
