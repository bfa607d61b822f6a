namespace CdsFunctions.Domain.Securities.Positions.Trades;

/// <summary>It sorts by id before sender, so that either side finds a trade by its date and id.</summary>
[MemoryPackable]
public readonly partial record struct EntryKey(DateOnly Date, string Id, PartyId Sender) : IComparable<EntryKey>
{
    public static EntryKey Of(Trade trade) => new(trade.Terms.Conditions.TradeDate, trade.Id, trade.Sender);

    public int CompareTo(EntryKey other) =>
        Date != other.Date ? Date.CompareTo(other.Date)
        : string.CompareOrdinal(Id, other.Id) is var order and not 0 ? order
        : Sender.CompareTo(other.Sender);
}

public enum EntryStatus : byte
{
    Unconfirmed = 0,
    Confirmed = 1,
    Refused = 2,
    Cancelled = 3,
}

/// <summary>One side's wish to change a confirmed trade, which stands as it is until the other side agrees.</summary>
/// <param name="Terms">Null to cancel it.</param>
[MemoryPackable]
public sealed partial record Proposal(PartyId By, TradeTerms? Terms);

/// <summary>A trade that a participant entered.</summary>
/// <param name="Number">Its number among confirmed trades, once it is one.</param>
/// <param name="Amount">Its original amount, if an event converted it before it was confirmed.</param>
[MemoryPackable]
public sealed partial record EnteredTrade(
    EntryKey Key,
    TradeTerms Terms,
    EntryStatus Status,
    long Number = 0,
    Proposal? Proposal = null,
    decimal? Amount = null
)
{
    [MemoryPackIgnore]
    public Trade Trade => new(Number, Key.Sender, Key.Id, Terms, Amount);

    [MemoryPackIgnore]
    public bool IsLive => Status is EntryStatus.Unconfirmed or EntryStatus.Confirmed;
}

public enum TradeAction : byte
{
    Enter = 0,
    Confirm = 1,
    Refuse = 2,
    Cancel = 3,
    Change = 4,
}

/// <param name="Trade">As the action left it.</param>
[MemoryPackable]
public sealed partial record EntryEvent(TradeAction Action, PartyId By, EnteredTrade Trade);

/// <param name="Unconfirmed">The keys of those that wait for the other side.</param>
[MemoryPackable]
public sealed partial record EnteredTrades(
    Table<EntryKey, EnteredTrade> All,
    Table<EntryKey, bool> Unconfirmed,
    Journal<EntryEvent> Events
)
{
    public static readonly EnteredTrades Empty = new(new(), new(), Journal.Empty<EntryEvent>());

    public IEnumerable<Trade> UnconfirmedTrades() => Unconfirmed.Keys().Select(key => All[key].Trade);
}
