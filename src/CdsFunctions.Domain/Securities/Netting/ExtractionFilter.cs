using CdsFunctions.Domain.Securities.Positions.Trades;
using CdsFunctions.Domain.Securities.Reference;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>What one extraction does with the waiting trades of one batch.</summary>
internal sealed record FilteredTrades(
    long Batch,
    TradeSet Novated,
    TradeSet Waiting,
    IReadOnlyList<Excepted> Exceptions
);

/// <summary>Sorts waiting trades into those to novate, those that wait on, and exceptions.</summary>
internal sealed class ExtractionFilter(SecuritiesBook book, MarkSheet sheet, DateOnly today)
{
    private readonly ExceptionReason?[] securityBars = Array.ConvertAll(sheet.Securities, isin =>
        Bar(book.Register, isin)
    );

    public FilteredTrades Sort(TradeSet trades)
    {
        var batch = trades.Batch.Value;
        var due = Array.ConvertAll(batch.Conditions, IsDue);
        var places = Array.ConvertAll(batch.Securities, sheet.PlaceOf);
        var ledgerBars = Array.ConvertAll(batch.Ledgers, ledger => Bar(book.Register, ledger));

        // The batch's lists nearly always settle it, and its rows are not fetched.
        if (!due.Contains(true))
        {
            return new(batch.FirstNumber, trades.Only([]), trades, []);
        }

        var currencies = batch.Conditions.Select(shared => shared.Currency).Distinct();
        if (
            !due.Contains(false)
            && Array.TrueForAll(ledgerBars, bar => bar is null)
            && currencies.All(currency =>
                Array.TrueForAll(places, place => Obstacle(place, currency, null, null) is null)
            )
        )
        {
            return new(batch.FirstNumber, trades, trades.Only([]), []);
        }

        var columns = batch.Columns.Value;
        List<int> novated = [];
        List<int> waiting = [];
        List<(ExceptionReason Reason, int Row)> exceptions = [];
        foreach (var row in trades.Rows.Value.Indexes())
        {
            var shared = columns.Conditions[row];
            var (buyer, seller) = (ledgerBars[columns.Buyers[row]], ledgerBars[columns.Sellers[row]]);
            if (!due[shared])
            {
                waiting.Add(row);
            }
            else if (
                Obstacle(places[columns.Securities[row]], batch.Conditions[shared].Currency, buyer, seller) is
                { } reason
            )
            {
                exceptions.Add((reason, row));
                if (reason == ExceptionReason.NoPrice)
                {
                    waiting.Add(row);
                }
            }
            else
            {
                novated.Add(row);
            }
        }

        return new(
            batch.FirstNumber,
            trades.Only(novated),
            trades.Only(waiting),
            [
                .. exceptions.GroupBy(
                    one => one.Reason,
                    one => one.Row,
                    (reason, rows) => new Excepted(trades.Only(rows), reason)
                ),
            ]
        );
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

    /// <summary>Today is V-1 or later, and is not a holiday of the currency.</summary>
    private bool IsDue(TradeConditions conditions) =>
        today >= book.SharedData.Calendar.PreviousBusinessDay(conditions.ValueDate)
        && book.SharedData.Calendar.Moves(conditions.Currency, today);

    /// <summary>Of several reasons, the one that the rules name first is given.</summary>
    private ExceptionReason? Obstacle(int place, Currency currency, ExceptionReason? buyer, ExceptionReason? seller) =>
        securityBars[place / MarkSheet.Currencies] is var security && (security ?? buyer ?? seller) is not null
            ? new[] { security, buyer, seller }.Min()
        : sheet.Marks[place + (int)currency] == default ? ExceptionReason.NoPrice
        : null;
}
