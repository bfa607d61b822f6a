using CdsFunctions.Domain.Securities.Positions.Trades;

namespace CdsFunctions.Domain.Securities.Events;

/// <summary>Makes, replaces and deletes unsettled TFT trades, confirmed or not, and records each change.</summary>
internal sealed class TradeRewriter(SecuritiesBook book)
{
    private readonly TableEditor<TftKey, Trade> unsettled = book.Tft.Unsettled.Edit();
    private readonly TableEditor<EntryKey, EnteredTrade> entered = book.Entered.All.Edit();
    private readonly TableEditor<EntryKey, bool> unconfirmed = book.Entered.Unconfirmed.Edit();
    private readonly List<TradeChange> changes = [];
    private long nextNumber = book.Trades.NextNumber;

    public int Count => changes.Count;

    public long TakeNumber() => nextNumber++;

    /// <summary>
    /// A trade with no number is unconfirmed. One that replaces another keeps its number, and so its claims.
    /// </summary>
    public void Replace(int number, Trade? before, Trade? after)
    {
        changes.Add(new(number, Priced(before), Priced(after)));
        if (before is { Number: 0 })
        {
            var entry = entered.Find(EntryKey.Of(before))!;
            entered.Set(entry.Key, entry with { Status = EntryStatus.Cancelled });
            unconfirmed.Remove(entry.Key);
            if (after is not null)
            {
                entered.Set(
                    EntryKey.Of(after),
                    new(EntryKey.Of(after), after.Terms, EntryStatus.Unconfirmed, Amount: after.Amount)
                );
                unconfirmed.Set(EntryKey.Of(after), true);
            }

            return;
        }

        if (before is not null)
        {
            unsettled.Remove(TftKey.Of(before));
        }

        if (after is not null)
        {
            unsettled.Set(TftKey.Of(after), after);
        }
    }

    /// <summary>Records that a confirmed trade has new sides, so that they are the ones who may change it.</summary>
    public void Reassign(Trade before, Trade after, bool isTft)
    {
        if (isTft)
        {
            Replace(0, before, after);
        }
        else
        {
            changes.Add(new(0, Priced(before), Priced(after)));
        }

        if (entered.Find(EntryKey.Of(before)) is { } entry && entry.Number == before.Number)
        {
            entered.Set(
                entry.Key,
                entry with
                {
                    Terms = entry.Terms with { Buyer = after.Terms.Buyer, Seller = after.Terms.Seller },
                    Proposal = null,
                }
            );
        }
    }

    public SecuritiesBook ApplyTo(SecuritiesBook target, PostingContext context) =>
        changes is []
            ? target
            : target with
            {
                Register = changes.Exists(change => change.Either.Trade.Terms.Involves(LedgerId.Derivatives))
                    ? target.Register.WithHouseLedger(LedgerId.Derivatives)
                    : target.Register,
                Tft = target.Tft with { Unsettled = unsettled.ToTable() },
                Entered = target.Entered with { All = entered.ToTable(), Unconfirmed = unconfirmed.ToTable() },
                Trades = target.Trades with { NextNumber = nextNumber },
                Events = target.Events with { Trades = target.Events.Trades.Append(context, changes) },
            };

    private PricedTrade? Priced(Trade? trade) =>
        trade is null ? null : PricedTrade.Of(trade, book.Register.Securities[trade.Terms.Isin]);
}
