using System.Buffers.Binary;
using System.Runtime.CompilerServices;

namespace CdsFunctions.Domain.Securities.Positions.Trades;

/// <summary>
/// Integers in as few bytes as their range needs. Each is kept as its height above a straight line, so a column that is
/// constant or climbs evenly takes no room at all. Any row is read without unpacking the others.
/// </summary>
/// <param name="Bytes">With eight to spare, so that every row is one unaligned word.</param>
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

    /// <summary>No value is above this.</summary>
    [MemoryPackIgnore]
    public double Ceiling => (double)Start + Math.Max((double)Step * Count, 0) + mask;

    /// <summary>The numbers from zero.</summary>
    public static IntegerColumn Counting(int count) => new(count, 0, 1, 0, new byte[sizeof(ulong)]);

    /// <summary>For a column of indexes.</summary>
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    public int Index(int row) => unchecked((int)this[row]);

    public IEnumerable<int> Indexes() => Enumerable.Range(0, Count).Select(Index);

    private static ulong MaskOf(int width) => width == 0 ? 0 : ulong.MaxValue >> (64 - (8 * width));

    /// <summary>
    /// Writes values straight into their final form, about a line through the first. When one strays too far, those so
    /// far are written again wider. Differences wrap round and back, so any two longs may share a column.
    /// </summary>
    /// <param name="step">By how much each value is expected to exceed the one before.</param>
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

        /// <summary>Returns the value's height.</summary>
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
