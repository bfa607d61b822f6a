namespace CdsFunctions.Domain.Securities.Positions.Trades;

/// <summary>A trade date and a sender. A trade's id must be unique among that sender's trades of that date.</summary>
[MemoryPackable]
public readonly partial record struct TradingDay(DateOnly Date, PartyId Sender) : IComparable<TradingDay>
{
    public int CompareTo(TradingDay other) => (Date, Sender).CompareTo((other.Date, other.Sender));
}

/// <summary>
/// The record of every confirmed trade. Any trade can be found by its number, and a trade that a marketplace reported
/// can also be found by its sender, date and id.
/// </summary>
/// <param name="Batches">The batches of trades, keyed by the number of each batch's first trade.</param>
/// <param name="Ids">The index of trade ids for each sender and trade date.</param>
/// <param name="NextNumber">The number that the next trade will be given.</param>
/// <param name="Confirmed">The journal of the trades that were accepted as confirmed.</param>
[MemoryPackable]
public sealed partial record TradeRecord(
    Table<long, Page<TradeBatch>> Batches,
    Table<TradingDay, IdIndex> Ids,
    long NextNumber,
    Journal<TradeSet> Confirmed
)
{
    public static readonly TradeRecord Empty = new(new(), new(), 1, Journal.Empty<TradeSet>());

    /// <summary>Returns the trade with a given number, or null if there is none.</summary>
    public Trade? Find(long number) =>
        Batches.Floor(number) is var (first, batch) && number - first < batch.Value.Count
            ? batch.Value.TradeAt((int)(number - first))
            : null;

    /// <summary>Returns the batch and the row of the trade with a given number. The trade must exist.</summary>
    public (TradeBatch Batch, int Row) Locate(long number)
    {
        var (first, batch) = Batches.Floor(number)!.Value;
        return (batch.Value, (int)(number - first));
    }
}
