using CdsFunctions.Domain.Securities.Positions.Trades;

namespace CdsFunctions.Domain.Securities.Netting;

public enum ExceptionReason : byte
{
    /// <summary>The trade waits for a price.</summary>
    NoPrice = 0,

    /// <summary>The trade became TFT.</summary>
    NotEligible = 1,

    /// <summary>The trade became TFT.</summary>
    NotCnsParticipant = 2,

    /// <summary>The trade became TFT.</summary>
    Suspended = 3,

    /// <summary>The trade became TFT.</summary>
    Restricted = 4,
}

/// <summary>Trades that were due for novation and were not novated.</summary>
[MemoryPackable]
public sealed partial record Excepted(TradeSet Trades, ExceptionReason Reason);

/// <summary>One ledger's side of a novated trade. Figures are to that ledger.</summary>
public readonly record struct NovatedSide(Trade Trade, long Quantity, Price MarkedTo, Money Mark);

/// <summary>
/// The CNS trades that await novation, by the number of their batch, and what each extraction did with the others.
/// </summary>
[MemoryPackable]
public sealed partial record NovationRegister(
    Table<long, TradeSet> Waiting,
    Journal<Novated> Novations,
    Journal<Excepted> Exceptions
)
{
    public static readonly NovationRegister Empty = new(new(), Journal.Empty<Novated>(), Journal.Empty<Excepted>());

    /// <summary>Null if the trade is not waiting.</summary>
    internal NovationRegister? Withdraw(long number)
    {
        if (Waiting.Floor(number) is not var (first, trades))
        {
            return null;
        }

        var rest = trades.Where(row => first + row != number);
        return rest == trades
            ? null
            : this with
            {
                Waiting = rest.Count == 0 ? Waiting.Without(first) : Waiting.With(first, rest),
            };
    }

    internal NovationRegister Await(TradeSet trades) =>
        trades.Count == 0 ? this : this with { Waiting = Waiting.With(trades.Batch.Value.FirstNumber, trades) };
}
