namespace CdsFunctions.Domain.Securities.Positions.Trades;

/// <summary>One trade on its own, for the few that do not travel in columns.</summary>
/// <param name="Amount">What the buyer pays, where an event has fixed that apart from the price.</param>
/// <param name="Event">The number of the event that made or converted it, if any.</param>
[MemoryPackable]
public sealed partial record Trade(
    long Number,
    PartyId Sender,
    string Id,
    TradeTerms Terms,
    decimal? Amount = null,
    int Event = 0
);
