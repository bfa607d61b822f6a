using CdsFunctions.Domain.Securities.Marks;
using CdsFunctions.Domain.Securities.Reference;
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
            today >= calendar.PreviousBusinessDay(conditions.ValueDate) && calendar.Moves(conditions.Currency, today)
        );
        var securities = Array.ConvertAll(batch.Securities, isin => Bar(book.Register, isin));
        var ledgers = Array.ConvertAll(batch.Ledgers, ledger => Bar(book.Register, ledger));
        var marks = MarksOf(book, batch, today);

        List<int> novated = [],
            waiting = [];
        List<(ExceptionReason Reason, int Row)> exceptions = [];
        foreach (var row in trades.Rows.Value)
        {
            var codes = batch.Codes[row];
            if (!due[codes.Conditions])
            {
                waiting.Add(row);
            }
            else if ((securities[codes.Security] ?? ledgers[codes.Buyer] ?? ledgers[codes.Seller]) is not null)
            {
                // Of several reasons, the one that the rules name first is given.
                exceptions.Add(
                    (
                        new[] { securities[codes.Security], ledgers[codes.Buyer], ledgers[codes.Seller] }.Min()!.Value,
                        row
                    )
                );
            }
            else if (marks[Novated.Slot(codes.Security, batch.Conditions[codes.Conditions].Currency)] == default)
            {
                exceptions.Add((ExceptionReason.NoPrice, row));
                waiting.Add(row);
            }
            else
            {
                novated.Add(row);
            }
        }

        return new(
            batch.FirstNumber,
            novated.Count == 0 ? null : new(Subset(novated), new(marks)),
            waiting.Count == 0 ? null : Subset(waiting),
            [
                .. exceptions.GroupBy(
                    one => one.Reason,
                    one => one.Row,
                    (reason, rows) => new Excepted(Subset([.. rows]), reason)
                ),
            ]
        );

        TradeSet Subset(List<int> rows) =>
            rows.Count == trades.Rows.Value.Length ? trades : new(trades.Batch, new([.. rows]));
    }

    // A batch also lists the codes of its refused rows, which may be unknown.
    private static ExceptionReason? Bar(Register register, Isin isin) =>
        register.Securities.Find(isin)?.CnsEligible != true ? ExceptionReason.NotEligible
        : register.Restricted.Contains(isin) ? ExceptionReason.Restricted
        : null;

    private static ExceptionReason? Bar(Register register, LedgerId ledger) =>
        !register.Ledgers.Contains(ledger)
        || !register.UsesCns(ledger)
        || register.IsWithdrawing(register.OwnerOf(ledger))
            ? ExceptionReason.NotCnsParticipant
        : register.Suspended.Contains(ledger) ? ExceptionReason.Suspended
        : null;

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
