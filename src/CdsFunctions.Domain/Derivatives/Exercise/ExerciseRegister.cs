using CdsFunctions.Domain.Derivatives.Positions;

namespace CdsFunctions.Domain.Derivatives.Exercise;

/// <summary>An account's notices on one series that are still to be assigned.</summary>
/// <param name="Taken">Contracts to exercise or to tender.</param>
/// <param name="Abandoned">Contracts not to exercise at expiry, though they be in the money.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct StandingNotice(long Taken, long Abandoned);

/// <summary>What exercise, tender or expiry did to one position.</summary>
/// <param name="Held">Before it.</param>
/// <param name="Automatic">What would have been exercised at expiry with no instruction.</param>
/// <param name="Taken">Longs exercised, or shorts tendered.</param>
/// <param name="Price">The underlying's price for an option, and the price of delivery for a future.</param>
/// <param name="Value">What the account receives for it: against delivery, or as the final difference.</param>
[MemoryPackable]
public sealed partial record ExerciseResult(
    AccountSeries Key,
    bool AtExpiry,
    Contracts Held,
    long Automatic,
    long Taken,
    long Assigned,
    Price? Price,
    Money Value
);

/// <param name="Fifo">Today's declarations of when each long was opened.</param>
/// <param name="Results">By calendar date, so an expiry is filed under its own day.</param>
[MemoryPackable]
public sealed partial record ExerciseRegister(
    Table<AccountSeries, StandingNotice> Notices,
    Table<AccountSeries, Lot[]> Fifo,
    Journal<FifoComparison> FifoCompared,
    Journal<ExerciseResult> Results
)
{
    public static readonly ExerciseRegister Empty = new(
        new(),
        new(),
        Journal.Empty<FifoComparison>(),
        Journal.Empty<ExerciseResult>()
    );
}
