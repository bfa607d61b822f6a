using CdsFunctions.Domain.Securities.Positions;

namespace CdsFunctions.Domain.Securities.Events;

/// <summary>
/// The house's imbalance never settles, so the operator washes it out, at the mark, against a position that waits on
/// it.
/// </summary>
public static class Imbalances
{
    public static RuleResult<SecuritiesBook> WashOut(SecuritiesBook book, Instruction<PositionKey> file) =>
        file.Fold(book, (current, key) =>
        {
            var (context, house) = (book.ContextOf(file.Envelope), key with { Ledger = LedgerId.House });
            var (own, theirs) = (current.Positions.Open.Find(house), current.Positions.Open.Find(key));
            if (Math.Sign(own.Quantity) * Math.Sign(theirs.Quantity) >= 0)
            {
                return Refused.NoPosition.At(
                    "ledger",
                    $"The house's outstanding position is {own.Quantity}, and {key.Ledger}'s is {theirs.Quantity}.",
                    "Name a ledger that is on the other side."
                );
            }

            var (positions, change) = (
                new PositionEditor(current.Positions),
                Math.Sign(own.Quantity) * Math.Min(Math.Abs(own.Quantity), Math.Abs(theirs.Quantity))
            );
            positions.Add(key, change, own.Price, Activity.EN, context.Date);
            positions.Add(house, -change, own.Price, Activity.EN, context.Date);
            var washed = positions.ToPositions(context);
            return current with { Positions = washed, BuyIns = current.BuyIns.FitTo(washed, context) };
        });
}
