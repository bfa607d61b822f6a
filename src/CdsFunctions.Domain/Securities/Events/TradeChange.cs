using CdsFunctions.Domain.Securities.Positions.Trades;

namespace CdsFunctions.Domain.Securities.Events;

/// <summary>
/// A record that a corporate event or a participant merger created, replaced or deleted an unsettled trade.
/// </summary>
/// <param name="Event">The event's number, or zero for a participant merger.</param>
/// <param name="Before">The trade before the change, or null if the change created the trade.</param>
/// <param name="After">The trade after the change, or null if the change deleted the trade.</param>
[MemoryPackable]
public sealed partial record TradeChange(int Event, PricedTrade? Before, PricedTrade? After)
{
    /// <summary>The trade after the change or, if the trade was deleted, before the change.</summary>
    [MemoryPackIgnore]
    public PricedTrade Either => After ?? Before!;

    [MemoryPackIgnore]
    public EffectKind Kind =>
        After is null ? EffectKind.TradeDeleted
        : Before is not null ? EffectKind.TradeConverted
        : After.Trade.Terms.Quantity == 0 ? EffectKind.CashTrade
        : EffectKind.TradeAllotted;

    /// <summary>
    /// Returns the change as two effects, one for the buyer and one for the seller. Each amount is what that ledger
    /// will be paid when the trade settles, so the buyer's amount is negative.
    /// </summary>
    public IEnumerable<EventEffect> Effects()
    {
        var (trade, amount) = Either;
        var converted = Before is null || After?.Trade.Terms.Quantity is null or 0 ? (TradeTerms?)null : trade.Terms;
        return [Side(trade.Terms.Buyer, trade.Terms.Seller, 1), Side(trade.Terms.Seller, trade.Terms.Buyer, -1)];

        EventEffect Side(LedgerId ledger, LedgerId other, int sign) =>
            new(
                Event,
                Kind,
                ledger,
                sign * (Before ?? After!).Trade.Terms.Quantity,
                converted?.Isin,
                sign * (converted?.Quantity ?? 0),
                sign > 0 ? -amount : amount,
                trade.Id,
                trade.Terms.Conditions.ValueDate,
                other
            );
    }
}
