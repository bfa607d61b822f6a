using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;
using CdsFunctions.Storage.Commits;

namespace CdsFunctions.Tests.Compatibility;

/// <summary>Walks the values in stored commits, to learn which stored types and members they fill.</summary>
internal sealed class StoredValues
{
    private static readonly ConcurrentDictionary<Type, MemberInfo[]> Members = new();

    private readonly NullabilityInfoContext nullability = new();
    private readonly HashSet<Type> types = [];
    private readonly HashSet<MemberInfo> filled = [];
    private readonly HashSet<IPageAddress> pages = [];

    /// <summary>The key types of the tables whose stored keys are not in the order that today's code gives them.</summary>
    public SortedSet<string> UnsortedKeys { get; } = [];

    /// <summary>The members that read as null but may not be, which is how an appended member with no default reads.</summary>
    public SortedSet<string> UnexpectedNulls { get; } = [];

    /// <summary>The types that a commit can hold and none did, and the members that were always null or empty.</summary>
    public IEnumerable<string> Unfilled()
    {
        var layouts = new TypeLayouts();
        layouts.AddBinary(typeof(BookRoot));
        return layouts
            .Types.Where(type =>
                TypeLayouts.IsOurs(type) && type is { IsEnum: false, IsAbstract: false, IsGenericType: false }
            )
            .SelectMany(type =>
                types.Contains(type)
                    ? MembersOf(type).Except(filled).Select(member => $"{type.Name}.{member.Name}")
                    : [type.Name]
            )
            .Order(StringComparer.Ordinal);
    }

    /// <summary>Returns whether there is anything in the value.</summary>
    public bool Add(object? value)
    {
        switch (value)
        {
            case null:
                return false;
            case IPage page:
                Add(pages.Add(page.Address!) ? page.Content : null);
                return true;
            case IEnumerable items and not string when !TypeLayouts.IsOurs(value.GetType()):
                return items.Cast<object?>().Select(Add).ToList() is not [];
        }

        var type = value.GetType();
        if (!TypeLayouts.IsOurs(type) && !type.IsGenericType)
        {
            return true;
        }

        types.Add(type);
        CheckOrderOfKeys(value);
        var holdsReference = false;
        foreach (var member in MembersOf(type))
        {
            var part = member is PropertyInfo property ? property.GetValue(value) : ((FieldInfo)member).GetValue(value);
            if (Add(part))
            {
                filled.Add(member);
                holdsReference |= part is not ValueType;
            }
            else if (
                part is null
                && member is PropertyInfo declared
                && nullability.Create(declared).ReadState == NullabilityState.NotNull
            )
            {
                UnexpectedNulls.Add($"{type.Name}.{member.Name}");
            }
        }

        // Our generic classes are tables and journals, which are empty when they refer to nothing.
        return holdsReference || !(type.IsGenericType && type.IsClass);
    }

    private static MemberInfo[] MembersOf(Type type) => Members.GetOrAdd(type, _ => type.IsEnum ? []
            : TypeLayouts.IsRawStruct(type) || !TypeLayouts.IsOurs(type)
                ? type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic)
            : [.. TypeLayouts.StoredMembers(type)]);

    private void CheckOrderOfKeys(object value)
    {
        if (value.GetType() is { IsGenericType: true } type && type.GetGenericTypeDefinition() == typeof(TableNode<,>))
        {
            var keys = (Array)type.GetProperty(nameof(TableNode<,>.Keys))!.GetValue(value)!;
            var comparer = (IComparer)
                typeof(Comparer<>)
                    .MakeGenericType(type.GenericTypeArguments[0])
                    .GetProperty("Default")!
                    .GetValue(null)!;
            if (
                keys.Cast<object>()
                    .Zip(keys.Cast<object>().Skip(1))
                    .Any(pair => comparer.Compare(pair.First, pair.Second) >= 0)
            )
            {
                UnsortedKeys.Add(type.GenericTypeArguments[0].Name);
            }
        }
    }
}
