using CdsFunctions.Domain.Securities.Positions;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>
/// Adds each value-dated position whose date has come to the outstanding one, also on a currency holiday.
/// </summary>
internal static class ValueDateRoll
{
    public static Worked<SecuritiesBook> Roll(SecuritiesBook book, Stamp stamp)
    {
        var positions = new PositionEditor(book.Positions);
        var count = 0;

        // All that is due is taken together, so a position's age restarts only if their sum changes its side.
        Dictionary<PositionKey, Position> due = [];
        foreach (var (key, position) in book.Positions.Open.Rows().Where(row => row.Key.ValueDateIfAny <= stamp.Date))
        {
            positions.Add(key, -position.Quantity, position.Price, Activity.MV, stamp.Date);
            var outstanding = key with { ValueDate = default };
            due[outstanding] = position with
            {
                Quantity = due.GetValueOrDefault(outstanding).Quantity + position.Quantity,
            };
            count++;
        }

        foreach (var (key, position) in due)
        {
            positions.Add(key, position.Quantity, position.Price, Activity.NT, stamp.Date);
        }

        var rolled = book with { Positions = positions.ToPositions(stamp) };
        return new(
            rolled with
            {
                BuyIns = book.BuyIns.FitTo(rolled.Positions, stamp),
            },
            $"Rolled {Wording.Count(count, "position")}."
        );
    }
}
