using CdsFunctions.Domain.Securities.Positions;

namespace CdsFunctions.Domain.Securities.Events;

/// <summary>
/// The house's imbalance never settles, so the operator washes it out, at the mark, against a position that waits on
/// it.
/// </summary>
public static class Imbalances
{
    public static Decision<SecuritiesBook> WashOut(SecuritiesBook book, Instruction<PositionKey> file) =>
        file.Fold(book, (sofar, key) =>
        {
            var (stamp, house) = (book.StampOf(file.Envelope), key with { Ledger = LedgerId.House });
            var (own, theirs) = (sofar.Positions.Open.Find(house), sofar.Positions.Open.Find(key));
            if (Math.Sign(own.Quantity) * Math.Sign(theirs.Quantity) >= 0)
            {
                return Refused.NoPosition.At(
                    "ledger",
                    $"The house's outstanding position is {own.Quantity}, and {key.Ledger}'s is {theirs.Quantity}.",
                    "Name a ledger that is on the other side."
                );
            }

            var (positions, change) = (
                new PositionEditor(sofar.Positions),
                Math.Sign(own.Quantity) * Math.Min(Math.Abs(own.Quantity), Math.Abs(theirs.Quantity))
            );
            positions.Add(key, change, own.Price, Activity.EN, stamp.Date);
            positions.Add(house, -change, own.Price, Activity.EN, stamp.Date);
            var washed = positions.ToPositions(stamp);
            return sofar with { Positions = washed, BuyIns = sofar.BuyIns.FitTo(washed, stamp) };
        });
}
