namespace CdsFunctions.Domain.Securities.Trades;

/// <summary>A trade id is unique within this.</summary>
[MemoryPackable]
public readonly partial record struct TradingDay(DateOnly Date, PartyId Sender) : IComparable<TradingDay>
{
    public int CompareTo(TradingDay other) => (Date, Sender).CompareTo((other.Date, other.Sender));
}

/// <summary>Every trade that the house has taken, by number and by identity.</summary>
[MemoryPackable]
public sealed partial record TradeRecord(Table<long, Page<TradeBatch>> Batches, Table<TradingDay, IdIndex> Ids, long NextNumber)
{
    public static readonly TradeRecord Empty = new(new(), new(), 1);

    public (TradeBatch Batch, int Row) Locate(long number)
    {
        var (first, batch) = Batches.Floor(number)!.Value;
        return (batch.Value, (int)(number - first));
    }
}
