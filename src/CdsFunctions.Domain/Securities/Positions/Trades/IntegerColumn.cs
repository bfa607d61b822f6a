using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace CdsFunctions.Domain.Securities.Positions.Trades;

/// <summary>
/// An immutable column of integers, compressed to as few bytes for each row as its values need. Any row can be read
/// without unpacking the others.
/// </summary>
/// <remarks>
/// A row's value is Start + Step × row + an unsigned offset, and only the offset is stored. A column that is constant
/// or rises evenly therefore needs no bytes for its rows. For example, 100, 101, 102 can be stored as a start of 100, a
/// step of 1 and a width of 0.
/// </remarks>
/// <param name="Width">The number of bytes in each row's offset, from 0 to 8.</param>
/// <param name="Bytes">
/// The offsets, in little-endian order, followed by eight spare bytes so that any row can be read as one unaligned
/// 64-bit word.
/// </param>
[MemoryPackable]
public sealed partial record IntegerColumn(int Count, long Start, long Step, int Width, byte[] Bytes)
{
    [MemoryPackIgnore]
    private readonly ulong mask = MaskOf(Width);

    public long this[int row]
    {
        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        get =>
            unchecked(
                Start
                + (Step * row)
                + (long)(BinaryPrimitives.ReadUInt64LittleEndian(Bytes.AsSpan(row * Width, sizeof(ulong))) & mask)
            );
    }

    /// <summary>An upper bound on the values in the column, calculated without reading the rows.</summary>
    [MemoryPackIgnore]
    public double Ceiling => (double)Start + Math.Max((double)Step * Count, 0) + mask;

    /// <summary>Returns a column of the numbers from 0 to <paramref name="count"/> − 1.</summary>
    public static IntegerColumn Counting(int count) => new(count, 0, 1, 0, new byte[sizeof(ulong)]);

    /// <summary>Returns a row's value as an <c>int</c>, for a column whose values are indexes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Index(int row) => unchecked((int)this[row]);

    public IEnumerable<int> Indexes() => Enumerable.Range(0, Count).Select(Index);

    private static ulong MaskOf(int width) => width == 0 ? 0 : ulong.MaxValue >> (64 - (8 * width));

    /// <summary>Builds an <see cref="IntegerColumn"/>, writing each value directly in its compressed form.</summary>
    /// <remarks>
    /// Offsets are measured from a straight line that starts at the first value. When a value's offset does not fit,
    /// the builder increases the width and rewrites the earlier rows. The arithmetic wraps on overflow, both in writing
    /// and in reading, so any two <c>long</c> values can be in one column.
    /// </remarks>
    /// <param name="capacity">The number of rows to allocate space for at first.</param>
    /// <param name="step">The amount by which each value is expected to exceed the one before it.</param>
    public sealed class Builder(int capacity, long step = 0)
    {
        private byte[] bytes = new byte[sizeof(ulong)];
        private long start;
        private int width;
        private ulong mask;
        private int room;

        public int Count { get; private set; }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        public void Add(long value)
        {
            var row = Count;
            var height = HeightOf(value, row);
            if (height > mask || row == room)
            {
                height = MakeRoomFor(value);
            }

            BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(unchecked(row * width), sizeof(ulong)), height);
            Count = unchecked(row + 1);
        }

        public IntegerColumn ToColumn() =>
            new(
                Count,
                start,
                step,
                width,
                room - Count > Count / 16 ? bytes[..((Count * width) + sizeof(ulong))] : bytes
            );

        /// <summary>
        /// Widens or lengthens the buffer so that it can take a value, and returns the offset to store for that value.
        /// </summary>
        private ulong MakeRoomFor(long value)
        {
            unchecked
            {
                start = Count == 0 ? value : start;
                var old = new IntegerColumn(Count, start, step, width, bytes);
                var middle = start + (long)(mask / 2);
                while (HeightOf(value, Count) > mask)
                {
                    mask = MaskOf(++width);
                    start = middle - (long)(mask / 2);
                }

                room = Count < room ? room : Math.Max(capacity, checked((2 * Count) + 1));
                bytes = new byte[checked((room * width) + sizeof(ulong))];
                for (var row = 0; row < Count; row++)
                {
                    BinaryPrimitives.WriteUInt64LittleEndian(bytes.AsSpan(row * width), HeightOf(old[row], row));
                }

                return HeightOf(value, Count);
            }
        }

        [MethodImpl(MethodImplOptions.AggressiveInlining)]
        private ulong HeightOf(long value, int row) => unchecked((ulong)(value - start - (step * row)));
    }
}
