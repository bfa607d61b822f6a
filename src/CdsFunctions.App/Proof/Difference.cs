using System.Collections;
using System.Collections.Concurrent;
using System.Reflection;
using System.Runtime.CompilerServices;
using System.Runtime.InteropServices;

namespace CdsFunctions.App.Proof;

/// <summary>Compares two stored values field by field, passing over the pages that they share.</summary>
public static class Difference
{
    private static readonly ConcurrentDictionary<Type, FieldInfo[]> Fields = new();

    /// <summary>The path to the first field that differs, or null if there is none.</summary>
    public static string? Between(object? left, object? right) => Path(left, right)?.TrimStart('.');

    private static string? Path(object? left, object? right)
    {
        if (ReferenceEquals(left, right))
        {
            return null;
        }

        return (left, right) switch
        {
            (null, _) or (_, null) => "",
            (string or decimal or Enum, _) => left.Equals(right) ? null : "",
            (IPage one, IPage other) => one.Address?.Equals(other.Address) == true
                ? null
                : Path(one.Content, other.Content),
            (Array one, Array other) when HaveSameBytes(one, other) => null,
            (IEnumerable one, IEnumerable other) => InOrder([.. one.Cast<object>()], [.. other.Cast<object>()]),
            _ when left.GetType() != right.GetType() => "",
            _ when left.GetType().IsPrimitive => left.Equals(right) ? null : "",
            _ => Fields
                .GetOrAdd(left.GetType(), StoredFields)
                .Select(field =>
                    Path(field.GetValue(left), field.GetValue(right)) is { } path
                        ? $".{field.Name.Split('>')[0].TrimStart('<')}{path}"
                        : null
                )
                .FirstOrDefault(path => path is not null),
        };
    }

    private static string? InOrder(object[] left, object[] right) =>
        left.Length != right.Length ? "" : left.Zip(right, Path).FirstOrDefault(path => path is not null);

    /// <summary>A class stores its properties. Any field of its own only saves working something out again.</summary>
    private static FieldInfo[] StoredFields(Type type) =>
        Array.FindAll(
            type.GetFields(BindingFlags.Instance | BindingFlags.Public | BindingFlags.NonPublic),
            field => type.IsValueType || field.Name.StartsWith('<')
        );

    private static bool HaveSameBytes(Array left, Array right) =>
        left.GetType() == right.GetType()
        && left.GetType().GetElementType()!.IsValueType
        && BytesOf(left).SequenceEqual(BytesOf(right));

    private static ReadOnlySpan<byte> BytesOf(Array array) =>
        MemoryMarshal.CreateReadOnlySpan(
            ref MemoryMarshal.GetArrayDataReference(array),
            array.Length * RuntimeHelpers.SizeOf(array.GetType().GetElementType()!.TypeHandle)
        );
}
