using CdsFunctions.Domain.Securities.BuyIns;
using CdsFunctions.Domain.Securities.Depository;
using CdsFunctions.Domain.Securities.Events;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Trades;

namespace CdsFunctions.Domain.Securities.Membership;

/// <summary>Moves a participant's holdings, unsettled trades and positions to the one that it merges into.</summary>
internal sealed class MergerMove(SecuritiesBook book, Merger merger, Stamp stamp)
{
    private readonly Dictionary<LedgerId, LedgerId> successors = book
        .Register.LedgersOf(merger.Old)
        .ToDictionary(ledger => ledger, merger.SuccessorOf);
    private readonly TradeRewriter trades = new(book);

    public SecuritiesBook Run()
    {
        var own = book.BuyIns.Open.Values().Where(buyIn => successors.ContainsKey(buyIn.Position.Ledger));
        var cancelled = book with
        {
            BuyIns = book.BuyIns.With(
                stamp,
                [.. own.Select(buyIn => book.BuyIns.Reduce(buyIn.Position, buyIn.Quantity, BuyInActivity.Cancel))]
            ),
        };
        var positions = MovePositions(cancelled);
        var waiting = MoveTrades();
        var movements = book
            .Holdings.Balances.Rows()
            .Where(row => successors.ContainsKey(row.Key.Ledger) && row.Key.Place.Account != LedgerAccount.PledgedCode)
            .Select(row => new Movement(
                row.Key.Isin,
                row.Key.Place,
                row.Key.Place with
                {
                    Ledger = After(row.Key.Ledger),
                },
                row.Value,
                MovementReason.Merger
            ));
        return trades.ApplyTo(cancelled, stamp) with
        {
            Positions = positions,
            BuyIns = cancelled.BuyIns.FitTo(positions, stamp),
            Holdings = book.Holdings.Move(stamp, [.. movements]),
            Novation = book.Novation with { Waiting = waiting },
        };
    }

    private LedgerId After(LedgerId ledger) => successors.GetValueOrDefault(ledger, ledger);

    private bool Moves(TradeTerms terms) =>
        terms.Conditions.Mode != SettlementMode.SNS
        && (successors.ContainsKey(terms.Buyer) || successors.ContainsKey(terms.Seller));

    private Trade After(Trade trade) =>
        trade with
        {
            Terms = trade.Terms with { Buyer = After(trade.Terms.Buyer), Seller = After(trade.Terms.Seller) },
        };

    private CnsPositions MovePositions(SecuritiesBook cancelled)
    {
        var liable = Liabilities
            .All(cancelled)
            .Select(owed => owed.BuyIn.Position with { Ledger = owed.Deliverer })
            .ToHashSet();
        var positions = new PositionEditor(book.Positions);
        foreach (
            var (key, position) in book
                .Positions.Open.Rows()
                .Where(row => successors.ContainsKey(row.Key.Ledger) && !liable.Contains(row.Key))
        )
        {
            positions.Add(key, -position.Quantity, position.Price, Activity.PM, stamp.Date);
            positions.Add(
                key with
                {
                    Ledger = After(key.Ledger),
                },
                position.Quantity,
                position.Price,
                Activity.PM,
                position.Since
            );
        }

        return positions.ToPositions(stamp);
    }

    /// <summary>Returns the trades that await novation.</summary>
    private Table<long, TradeSet> MoveTrades()
    {
        foreach (var trade in book.Tft.Unsettled.Values().Where(trade => Moves(trade.Terms)))
        {
            trades.Reassign(trade, After(trade), isTft: true);
        }

        // An entry passes to the new participant, unless that has used the same id.
        foreach (
            var (key, trade) in book
                .Entered.Unconfirmed.Rows()
                .Select(row => (row.Key, book.Entered.All[row.Key].Trade))
                .Where(row => Moves(row.Trade.Terms))
        )
        {
            var sender = key.Sender == merger.Old ? merger.New : key.Sender;
            trades.Replace(
                0,
                trade,
                sender != key.Sender && book.Entered.All.Contains(key with { Sender = sender })
                    ? null
                    : After(trade) with
                    {
                        Sender = sender,
                    }
            );
        }

        var waiting = book.Novation.Waiting.Edit();
        foreach (var (first, set) in book.Novation.Waiting.Rows().Where(row => row.Value.Terms().Any(Moves)))
        {
            set.Trades()
                .Where(trade => Moves(trade.Terms))
                .ToList()
                .ForEach(trade => trades.Reassign(trade, After(trade), isTft: false));
            waiting.Set(first, set with { Batch = new(set.Batch.Value.WithLedgers(After)) });
        }

        return waiting.ToTable();
    }
}
