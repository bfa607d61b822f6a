using CdsFunctions.Domain.Securities.Positions;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>
/// The roll: adds each value-dated position whose value date has come to the ledger's outstanding position, so that it
/// can settle. The roll also runs on a currency holiday.
/// </summary>
/// <remarks>
/// For example, a ledger that has failed to deliver 50 shares (−50), and has +80 falling due today, is left with +30 to
/// receive. Source: CDS Trade and Settlement Procedures, section 7.4.1.
/// </remarks>
internal static class ValueDateRoll
{
    /// <summary>
    /// Rolls every position whose value date is today or earlier. Then reduces any buy-in that is for more than its
    /// receiver is still owed.
    /// </summary>
    public static StepOutcome<SecuritiesBook> Roll(SecuritiesBook book, PostingContext context)
    {
        var positions = new PositionEditor(book.Positions);
        var count = 0;

        // A ledger's due positions in a security and currency are summed before they are added. The outstanding
        // position's age therefore restarts only if the whole sum changes its sign.
        OrderedDictionary<PositionKey, Position> due = [];
        Isin security = default;
        foreach (var (key, position) in book.Positions.Open.Rows().Where(row => row.Key.ValueDateIfAny <= context.Date))
        {
            if (key.Isin != security)
            {
                AddWhatIsDue();
                security = key.Isin;
            }

            positions.Add(key, -position.Quantity, position.Price, Activity.MV, context.Date);
            var outstanding = key with { ValueDate = default };
            due[outstanding] = position with
            {
                Quantity = due.GetValueOrDefault(outstanding).Quantity + position.Quantity,
            };
            count++;
        }

        AddWhatIsDue();
        var rolled = book with { Positions = positions.ToPositions(context) };
        return new(
            rolled with
            {
                BuyIns = book.BuyIns.ReduceToPositions(rolled.Positions, context),
            },
            $"Rolled {Wording.Count(count, "value-dated position")} into the outstanding positions."
        );

        void AddWhatIsDue()
        {
            foreach (var (key, position) in due)
            {
                positions.Add(key, position.Quantity, position.Price, Activity.NT, context.Date);
            }

            due.Clear();
        }
    }
}
