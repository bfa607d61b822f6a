using CdsFunctions.Domain.Securities.Marks;
using CdsFunctions.Domain.Securities.Trades;

namespace CdsFunctions.Domain.Securities.Netting;

public enum ExceptionReason : byte
{
    /// <summary>The trade waits for a price.</summary>
    NoPrice,

    /// <summary>The trade became TFT.</summary>
    NotEligible,

    /// <summary>The trade became TFT.</summary>
    NotCnsParticipant,

    /// <summary>The trade became TFT.</summary>
    Suspended,

    /// <summary>The trade became TFT.</summary>
    Restricted,
}

/// <summary>Trades that were due for novation and were not novated.</summary>
[MemoryPackable]
public sealed partial record Excepted(TradeSet Trades, ExceptionReason Reason);

/// <summary>
/// Trades that were novated, with the prices that they were marked to. Each trade's mark follows from these.
/// </summary>
/// <param name="Marks">One for each of the batch's securities and each currency; see <see cref="Slot"/>.</param>
[MemoryPackable]
public sealed partial record Novated(TradeSet Trades, Page<TradeMark[]> Marks)
{
    internal const int Currencies = 2;

    /// <summary>The trades that a ledger is a side of, each with its mark.</summary>
    public IEnumerable<(Trade Trade, Price Price, Money ToBuyer)> MarkedFor(LedgerId ledger)
    {
        var batch = Trades.Batch.Value;
        var marks = Marks.Value;
        var index = Array.IndexOf(batch.Ledgers, ledger);
        foreach (
            var row in index < 0
                ? []
                : Trades.Rows.Value.Where(row => batch.Codes[row].Buyer == index || batch.Codes[row].Seller == index)
        )
        {
            var trade = batch.TradeAt(row);
            var currency = trade.Terms.Conditions.Currency;
            var mark = marks[Slot(batch.Codes[row].Security, currency)];
            yield return (
                trade,
                mark.Price,
                Money.FromCents(mark.Cents(trade.Terms.Quantity, trade.Terms.PriceNanos), currency)
            );
        }
    }

    internal static int Slot(int security, Currency currency) => (security * Currencies) + (int)currency;
}

/// <summary>
/// The CNS trades that await novation, by the number of their batch, and what each extraction did with the others.
/// </summary>
[MemoryPackable]
public sealed partial record NovationDesk(
    Table<long, TradeSet> Waiting,
    Journal<Novated> Novations,
    Journal<Excepted> Exceptions
)
{
    public static readonly NovationDesk Empty = new(new(), Journal.Empty<Novated>(), Journal.Empty<Excepted>());

    /// <summary>Null if the trade is not waiting.</summary>
    internal NovationDesk? Withdraw(long number)
    {
        if (Waiting.Floor(number) is not var (first, trades) || !trades.Rows.Value.Any(row => first + row == number))
        {
            return null;
        }

        var rest = Array.FindAll(trades.Rows.Value, row => first + row != number);
        return this with
        {
            Waiting = rest is [] ? Waiting.Without(first) : Waiting.With(first, trades with { Rows = new(rest) }),
        };
    }

    internal NovationDesk Await(Page<TradeBatch> batch, int[] rows) =>
        rows.Length == 0 ? this : this with { Waiting = Waiting.With(batch.Value.FirstNumber, new(batch, new(rows))) };
}
