using CdsFunctions.Domain.Securities.Positions.Trades;

namespace CdsFunctions.Domain.Securities.Events;

/// <summary>A TFT trade that an event or a merger made, replaced or deleted.</summary>
/// <param name="Event">Zero for a merger.</param>
[MemoryPackable]
public sealed partial record TradeChange(int Event, PricedTrade? Before, PricedTrade? After)
{
    [MemoryPackIgnore]
    public PricedTrade Either => After ?? Before!;

    [MemoryPackIgnore]
    public EffectKind Kind =>
        After is null ? EffectKind.TradeDeleted
        : Before is not null ? EffectKind.TradeConverted
        : After.Trade.Terms.Quantity == 0 ? EffectKind.CashTrade
        : EffectKind.TradeAllotted;

    /// <summary>
    /// As the buyer and the seller see it. The amount is what each will be paid when the trade settles.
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
