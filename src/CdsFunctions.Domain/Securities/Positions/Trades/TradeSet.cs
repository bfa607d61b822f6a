namespace CdsFunctions.Domain.Securities.Positions.Trades;

/// <summary>Some rows of a batch. The batch is stored once, however its trades are later divided.</summary>
[MemoryPackable]
public sealed partial record TradeSet(Page<TradeBatch> Batch, int Count, Page<IntegerColumn> Rows)
{
    public static TradeSet AllOf(TradeBatch batch) =>
        new(new(batch), batch.Count, new(IntegerColumn.Counting(batch.Count)));

    public IEnumerable<TradeTerms> Terms() => Rows.Value.Indexes().Select(Batch.Value.TermsAt);

    public IEnumerable<Trade> Trades() => Rows.Value.Indexes().Select(Batch.Value.TradeAt);

    internal TradeSet Where(Func<int, bool> keepsRow) => Only(Rows.Value.Indexes().Where(keepsRow));

    /// <param name="rows">Some of its own, in order.</param>
    internal TradeSet Only(IEnumerable<int> rows)
    {
        var kept = new IntegerColumn.Builder(0, step: 1);
        foreach (var row in rows)
        {
            kept.Add(row);
        }

        var column = kept.ToColumn();
        return column.Count == Count ? this : new(Batch, column.Count, new(column));
    }

    internal TradeSet With(Predicate<TradeConditions> holds)
    {
        var batch = Batch.Value;
        return Array.TrueForAll(batch.Conditions, holds) ? this
            : Array.Exists(batch.Conditions, holds) ? Where(row => holds(batch.ConditionsAt(row)))
            : Only([]);
    }
}
