namespace CdsFunctions.Domain.Securities.Positions.Trades;

/// <summary>A trade id is unique within this.</summary>
[MemoryPackable]
public readonly partial record struct TradingDay(DateOnly Date, PartyId Sender) : IComparable<TradingDay>
{
    public int CompareTo(TradingDay other) => (Date, Sender).CompareTo((other.Date, other.Sender));
}

/// <summary>Every confirmed trade, by number; and a marketplace's, by identity too.</summary>
[MemoryPackable]
public sealed partial record TradeRecord(
    Table<long, Page<TradeBatch>> Batches,
    Table<TradingDay, IdIndex> Ids,
    long NextNumber,
    Journal<TradeSet> Confirmed
)
{
    public static readonly TradeRecord Empty = new(new(), new(), 1, Journal.Empty<TradeSet>());

    public Trade? Find(long number) =>
        Batches.Floor(number) is var (first, batch) && number - first < batch.Value.Count
            ? batch.Value.TradeAt((int)(number - first))
            : null;

    public (TradeBatch Batch, int Row) Locate(long number)
    {
        var (first, batch) = Batches.Floor(number)!.Value;
        return (batch.Value, (int)(number - first));
    }
}
