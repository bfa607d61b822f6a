namespace CdsFunctions.Domain.Securities.Positions.Trades;

/// <summary>
/// One securities trade, as an object of its own. Most trades are stored only as rows of a <see cref="TradeBatch"/>,
/// and this type is for the few that are handled individually.
/// </summary>
/// <param name="Number">
/// The number that the house gave the trade, in order of arrival. It is 0 for an unconfirmed trade.
/// </param>
/// <param name="Sender">The party that reported or entered the trade.</param>
/// <param name="Id">The sender's own id for the trade.</param>
/// <param name="Amount">
/// The amount that the buyer pays, if a corporate event has fixed it. Null if the amount follows from the price.
/// </param>
/// <param name="Event">
/// The number of the corporate event that created or converted the trade, or 0 if there is none.
/// </param>
[MemoryPackable]
public sealed partial record Trade(
    long Number,
    PartyId Sender,
    string Id,
    TradeTerms Terms,
    decimal? Amount = null,
    int Event = 0
);
