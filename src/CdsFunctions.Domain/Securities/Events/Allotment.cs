using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Positions.Trades;

namespace CdsFunctions.Domain.Securities.Events;

/// <summary>
/// Takes the house out. It pairs deliverers with receivers of the same currency and value date, each in the order of
/// its queue. Every trade uses up one side, so there is at least one trade fewer than there are positions.
/// </summary>
internal static class Allotment
{
    public static readonly ShortCode TradeType = ShortCode.Of("ALT");

    public static List<Trade> Allot(EventPostings postings, CorporateEvent running)
    {
        List<Trade> trades = [];
        var today = postings.Context.Date;
        foreach (
            var positions in postings
                .Book.Positions.In(running.Terms.Isin)
                .GroupBy(row => (row.Key.Currency, row.Key.ValueDate))
        )
        {
            var sides = positions.OrderBy(CnsPositions.Seniority).ToLookup(row => row.Value.Quantity > 0);
            var deliverers = new Queue<(PositionKey Key, Position Value)>(sides[false]);
            var (seller, owes) = (default(LedgerId), 0L);
            foreach (var (key, position) in sides[true])
            {
                for (var wanted = position.Quantity; wanted > 0; )
                {
                    if (owes == 0)
                    {
                        var next = deliverers.Dequeue();
                        (seller, owes) = (next.Key.Ledger, -next.Value.Quantity);
                    }

                    var (quantity, number) = (Math.Min(wanted, owes), postings.Trades.TakeNumber());
                    var conditions = new TradeConditions(
                        today,
                        key.ValueDateIfAny ?? today,
                        key.Currency,
                        SettlementMode.TFT,
                        TradeType,
                        MandatoryCash: false
                    );
                    trades.Add(
                        new(
                            number,
                            PartyId.House,
                            FormattableString.Invariant($"ALT-{number}"),
                            new(
                                key.Isin,
                                Trading(key.Ledger),
                                Trading(seller),
                                quantity,
                                position.Price.Nanos,
                                conditions
                            ),
                            Event: running.Number
                        )
                    );
                    (wanted, owes) = (wanted - quantity, owes - quantity);
                }
            }

            foreach (var (key, position) in positions)
            {
                postings.Positions.Add(key, -position.Quantity, position.Price, Activity.AL, today, running.Number);
                postings.Effects.Add(
                    new(
                        running.Number,
                        EffectKind.PositionAllotted,
                        key.Ledger,
                        position.Quantity,
                        null,
                        0,
                        null,
                        ValueDate: key.ValueDateIfAny
                    )
                );
            }
        }

        trades.ForEach(trade => postings.Trades.Replace(running.Number, null, trade));
        return trades;
    }

    /// <summary>
    /// An imbalance from an earlier event goes to the one ledger of the house's that can hold securities.
    /// </summary>
    private static LedgerId Trading(LedgerId ledger) => ledger == LedgerId.House ? LedgerId.Derivatives : ledger;
}
