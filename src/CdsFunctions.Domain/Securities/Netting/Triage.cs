using CdsFunctions.Domain.Securities.Marks;
using CdsFunctions.Domain.Securities.Trades;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>What one extraction does with each waiting trade of one batch.</summary>
internal sealed record Triage(long Batch, Novated? Novated, TradeSet? Waiting, IReadOnlyList<Excepted> Exceptions)
{
    public static Triage Of(SecuritiesBook book, TradeSet trades, DateOnly today)
    {
        var batch = trades.Batch.Value;
        var calendar = book.Charter.Calendar;

        // Today is V-1 or later, and is not a holiday of the currency.
        var due = Array.ConvertAll(batch.Conditions, conditions =>
            today >= calendar.PreviousBusinessDay(conditions.ValueDate) && calendar.Moves(conditions.Currency, today));
        var eligible = Array.ConvertAll(batch.Securities, isin => book.Register.Securities.Find(isin)?.CnsEligible == true);
        var usesCns = Array.ConvertAll(batch.Ledgers, ledger => book.Register.Ledgers.Contains(ledger) && book.Register.UsesCns(ledger));
        var marks = MarksOf(book, batch, today);

        List<int> novated = [], waiting = [], unpriced = [], ineligible = [], outsiders = [];
        foreach (var row in trades.Rows.Value)
        {
            var codes = batch.Codes[row];
            if (!due[codes.Conditions])
            {
                waiting.Add(row);
            }
            else if (!eligible[codes.Security])
            {
                ineligible.Add(row);
            }
            else if (!usesCns[codes.Buyer] || !usesCns[codes.Seller])
            {
                outsiders.Add(row);
            }
            else if (marks[Novated.Slot(codes.Security, batch.Conditions[codes.Conditions].Currency)] == default)
            {
                unpriced.Add(row);
                waiting.Add(row);
            }
            else
            {
                novated.Add(row);
            }
        }

        (List<int> Rows, ExceptionReason Reason)[] exceptions =
            [(ineligible, ExceptionReason.NotEligible), (outsiders, ExceptionReason.NotCnsParticipant), (unpriced, ExceptionReason.NoPrice)];
        return new(
            batch.FirstNumber,
            novated.Count == 0 ? null : new(Subset(novated), new(marks)),
            waiting.Count == 0 ? null : Subset(waiting),
            [.. exceptions.Where(some => some.Rows.Count > 0).Select(some => new Excepted(Subset(some.Rows), some.Reason))]);

        TradeSet Subset(List<int> rows) => rows.Count == trades.Rows.Value.Length ? trades : new(trades.Batch, new([.. rows]));
    }

    private static TradeMark[] MarksOf(SecuritiesBook book, TradeBatch batch, DateOnly today)
    {
        var marks = new TradeMark[batch.Securities.Length * Novated.Currencies];
        foreach (var currency in batch.Conditions.Select(conditions => conditions.Currency).Distinct())
        {
            foreach (var (index, isin) in batch.Securities.Index())
            {
                if (book.Prices.Latest(isin, currency, today) is { } price)
                {
                    marks[Novated.Slot(index, currency)] = new(price.Nanos, book.Register.Securities[isin].Units);
                }
            }
        }

        return marks;
    }
}
