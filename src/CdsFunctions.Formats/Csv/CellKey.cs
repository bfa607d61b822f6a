using System.Numerics;
using System.Runtime.CompilerServices;
using System.Runtime.Intrinsics;

namespace CdsFunctions.Formats.Csv;

/// <summary>
/// The bytes of a short CSV cell, padded with the cell's length, so that two cells can be compared in one processor
/// instruction. The default value is the key of an empty cell.
/// </summary>
internal readonly record struct CellKey(Vector128<byte> Bytes)
{
    private const int Size = 16;

    /// <summary>The value returned for a cell that has no key, such as a long cell.</summary>
    public static CellKey None => new(Vector128<byte>.AllBitsSet);

    /// <summary>A value that matches no cell, not even a cell whose key is <see cref="None"/>.</summary>
    public static CellKey Vacant => new(Vector128.Create((byte)Size));

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public static CellKey Of(byte[] text, int from, int to)
    {
        unchecked
        {
            if (to - from >= Size || (ulong)(uint)from + Size > (uint)text.Length)
            {
                return None;
            }

            var lengths = Vector128.Create((sbyte)(to - from));
            var isInside = Vector128.LessThan(Vector128<sbyte>.Indices, lengths).AsByte();
            return new(Vector128.ConditionalSelect(isInside, Vector128.Create(text, from), lengths.AsByte()));
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public bool Equals(CellKey other) => Bytes == other.Bytes;

    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public override int GetHashCode() =>
        unchecked((int)BitOperations.Crc32C(BitOperations.Crc32C(0, Bytes.AsUInt64()[0]), Bytes.AsUInt64()[1]));
}
