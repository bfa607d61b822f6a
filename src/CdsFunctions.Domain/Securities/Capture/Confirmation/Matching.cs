using CdsFunctions.Domain.Securities.Positions.Trades;

namespace CdsFunctions.Domain.Securities.Capture.Confirmation;

/// <summary>
/// A participant may enter only a trade that it is a side of, which does nothing until the other side agrees.
/// </summary>
internal static class Matching
{
    public static RuleResult<SecuritiesBook> Enter(RuleResult<SecuritiesBook> current, TradeSet valid)
    {
        var batch = valid.Batch.Value;
        var (book, sender) = (current.State, batch.Envelope!.Sender);
        var editor = new EnteredTradeEditor(book, batch.Envelope);
        var (accepted, duplicates) = (0, 0);
        foreach (var row in valid.Rows.Value.Indexes())
        {
            var (_, _, id, terms, _, _) = batch.TradeAt(row);
            var key = new EntryKey(terms.Conditions.TradeDate, id, sender);
            var (buyer, seller) = (book.Register.OwnerOf(terms.Buyer), book.Register.OwnerOf(terms.Seller));
            var other = buyer == sender ? seller : buyer;
            var own = editor.Find(key);
            var theirs =
                editor.Find(key with { Sender = other }) is { } entered && entered.Terms == terms ? entered : null;
            if (buyer != sender && seller != sender)
            {
                current.Refusals.Add(
                    Refused
                        .WrongLedger.At("buyer", $"{sender} is neither the buyer nor the seller.")
                        .On(batch.LineAt(row))
                );
            }
            else if (own is not null && own.Terms != terms)
            {
                current.Refusals.Add(
                    Refused.TradeIdUsed.At("trade_id", $"Trade {id} stands with other terms.").On(batch.LineAt(row))
                );
            }
            else if (own is { IsLive: false } && theirs is not { IsLive: true })
            {
                var message = $"Trade {id} has been {own.Status.ToString().ToLowerInvariant()}.";
                current.Refusals.Add(
                    Refused.WrongStatus.At("trade_id", message, "Enter it again under a new id.").On(batch.LineAt(row))
                );
            }
            else if (
                own is { IsLive: true }
                || theirs is { Status: not EntryStatus.Unconfirmed, Number: > 0 } or { Status: EntryStatus.Confirmed }
            )
            {
                duplicates++;
            }
            else
            {
                // The same id and terms from the other side confirm it, and a trade between one's own ledgers needs no
                // one.
                var matches = theirs is { Status: EntryStatus.Unconfirmed };
                editor.Record(
                    matches ? TradeAction.Confirm : TradeAction.Enter,
                    new(
                        matches ? theirs!.Key : key,
                        terms,
                        matches || other == sender ? EntryStatus.Confirmed : EntryStatus.Unconfirmed,
                        Amount: matches ? theirs!.Amount : null
                    )
                );
                accepted++;
            }
        }

        return new(editor.Finish(), current.Accepted + accepted, current.Refusals, current.Duplicates + duplicates);
    }
}
