using CdsFunctions.Domain.Securities.Ledgers.Funds;

namespace CdsFunctions.Domain.Securities.Positions.Marks;

/// <summary>What one outstanding position was paid at a close. Both amounts are negative for a deliverer.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct FailMark(
    PositionKey Key,
    long Quantity,
    Price Price,
    decimal Rate,
    int Days,
    Money Interest,
    Money Fee
);

/// <summary>
/// Each outstanding position to deliver pays value × rate × days ÷ 365 to the positions to receive, and any fee to the
/// house.
/// </summary>
internal static class FailMarks
{
    private const int DaysInYear = 365;

    public static StepOutcome<SecuritiesBook> Charge(SecuritiesBook book, PostingContext context)
    {
        var (rate, fee) = (book.SharedData.Get(Settings.FailRate), book.SharedData.Get(Settings.FailFee));
        if (rate == 0 && fee == 0)
        {
            return new(book, "");
        }

        var days = book.SharedData.Calendar.NextBusinessDay(context.Date).DayNumber - context.Date.DayNumber;
        var marks = (
            from row in book.Positions.Open.Rows()
            where row.Key.IsOutstanding && book.SharedData.Calendar.Moves(row.Key.Currency, context.Date)
            let value = book.Register.Securities[row.Key.Isin].ValueOf(row.Value.Quantity, row.Value.Price.Value)
            select new FailMark(
                row.Key,
                row.Value.Quantity,
                row.Value.Price,
                rate,
                days,
                Money.DebitUpCreditDown(value * rate * days / DaysInYear, row.Key.Currency),
                Money.DebitUpCreditDown(row.Value.Quantity < 0 ? -fee : 0, row.Key.Currency)
            )
        ).ToList();
        var charged = book with
        {
            Positions = book.Positions with { FailMarks = book.Positions.FailMarks.Append(context, marks) },
            Funds = book.Funds.PostMarks(
                context,
                FundsReason.FailMarks,
                marks.Select(mark => (mark.Key.Ledger, mark.Interest + mark.Fee))
            ),
        };
        return new(charged, $"Posted {Wording.Count(marks.Count, "fail mark")}.");
    }
}
