using CdsFunctions.Domain.Securities.Positions.Trades;
using CsCheck;

namespace CdsFunctions.Tests.Securities.Positions;

public sealed class IntegerColumnTests
{
    /// <summary>
    /// Generates values that each have their own number of bits, so a column may widen at any row, and more than once.
    /// </summary>
    private static readonly Gen<long[]> Values = Gen.Int[0, 63]
        .SelectMany(least => Gen.Select(Gen.Long, Gen.Int[least, 63], (value, shift) => value >> shift).Array[0, 300]);

    [Fact]
    public void Any_integers_come_back_as_they_went_in_whatever_was_expected_of_them() =>
        Seeded.Holds(Gen.Select(Values, Gen.Int[0, 400], Gen.Long[-3, 3]), 500, draw =>
        {
            var (values, capacity, step) = draw;

            var column = ColumnOf(values, capacity, step);

            Assert.Equal(values, Enumerable.Range(0, column.Count).Select(row => column[row]));
        });

    [Fact]
    public void The_two_ends_of_the_range_share_a_column()
    {
        var column = ColumnOf([long.MaxValue, 0, long.MinValue], 3, 1);

        Assert.Equal((long.MaxValue, 0, long.MinValue), (column[0], column[1], column[2]));
    }

    [Theory]
    [InlineData(0, 0, 0)]
    [InlineData(7, 0, 0)]
    [InlineData(0, 100, 1)]
    [InlineData(7, 30_000, 2)]
    public void A_column_takes_only_the_bytes_that_its_spread_needs(long step, long spread, int width)
    {
        long[] values = [.. Enumerable.Range(0, 1000).Select(row => 5_000_000_000 + (step * row) + (row % 2 * spread))];

        Assert.Equal(width, ColumnOf(values, values.Length, step).Width);
    }

    private static IntegerColumn ColumnOf(long[] values, int capacity, long step)
    {
        var builder = new IntegerColumn.Builder(capacity, step);
        Array.ForEach(values, builder.Add);
        return builder.ToColumn();
    }
}
