using CdsFunctions.Domain.Securities.Positions;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>
/// Adds each value-dated position whose date has come to the outstanding one, also on a currency holiday.
/// </summary>
internal static class ValueDateRoll
{
    public static StepOutcome<SecuritiesBook> Roll(SecuritiesBook book, PostingContext context)
    {
        var positions = new PositionEditor(book.Positions);
        var count = 0;

        // All that is due is taken together, so a position's age restarts only if their sum changes its side.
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
                BuyIns = book.BuyIns.FitTo(rolled.Positions, context),
            },
            $"Rolled {Wording.Count(count, "position")}."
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
