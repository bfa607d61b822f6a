using CdsFunctions.Domain.Shared.Statistics;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Shared.InterBook;

/// <summary>
/// What one book tells the other, or an orchestration tells a book. It travels through the log, and acting on one a
/// second time changes nothing.
/// </summary>
[MemoryPackable]
[MemoryPackUnion(0, typeof(DeliveryOrder))]
[MemoryPackUnion(1, typeof(DeliverySettled))]
[MemoryPackUnion(2, typeof(SecuritiesRetyped))]
[MemoryPackUnion(3, typeof(DeliveryBooked))]
[MemoryPackUnion(4, typeof(HaircutsSet))]
[MemoryPackUnion(5, typeof(StressLoaded))]
[MemoryPackUnion(6, typeof(DefaultMove))]
[MemoryPackUnion(7, typeof(NetsOrdered))]
[MemoryPackUnion(8, typeof(NetsSettled))]
[MemoryPackUnion(9, typeof(LedgersNamed))]
public partial interface IInterBookMessage;

/// <summary>Asks the securities book for a trade between a member's ledger and the house.</summary>
/// <param name="Units">What the price is for: shares, or hundreds of face.</param>
[MemoryPackable]
public sealed partial record DeliveryOrder(
    long Number,
    PartyId Member,
    LedgerId Ledger,
    bool MemberDelivers,
    Isin Isin,
    long Units,
    Price Price,
    Currency Currency,
    DateOnly TradeDate,
    DateOnly ValueDate
) : IInterBookMessage;

[MemoryPackable]
public sealed partial record DeliveryBooked(long Number, LedgerId Ledger) : IInterBookMessage;

[MemoryPackable]
public sealed partial record DeliverySettled(long Number) : IInterBookMessage;

/// <summary>
/// An accepted <c>securities</c> file that changes a type. Only the securities book can tell whether it may.
/// </summary>
[MemoryPackable]
public sealed partial record SecuritiesRetyped(Security[] Rows) : IInterBookMessage;

/// <summary>The assessments whose haircuts have changed.</summary>
[MemoryPackable]
public sealed partial record HaircutsSet(Assessment[] Rows) : IInterBookMessage;

/// <summary>The rows on securities in a <c>stress-scenarios</c> file, which the derivatives book judges.</summary>
[MemoryPackable]
public sealed partial record StressLoaded(StressMove[] Moves) : IInterBookMessage;

/// <summary>Takes a default on to its next stage, unless it has moved since.</summary>
[MemoryPackable]
public sealed partial record DefaultMove(PartyId Party, int Number) : IInterBookMessage;

/// <summary>What one cycle adds to what a member is to receive in one security.</summary>
[MemoryPackable]
public sealed partial record NetOrder(PartyId Member, LedgerId? Ledger, Isin Isin, long Quantity, Money Amount);

/// <param name="Number">Of the cycle. They arrive in order.</param>
[MemoryPackable]
public sealed partial record NetsOrdered(long Number, DateOnly Date, NetOrder[] Orders) : IInterBookMessage;

/// <summary>What a member has received, of the net of all cycles up to one.</summary>
[MemoryPackable]
public sealed partial record NetSettled(
    PartyId Member,
    Isin Isin,
    long Cycle,
    long Quantity,
    Money Amount,
    bool InFull
);

[MemoryPackable]
public sealed partial record NetsSettled(long Number, NetSettled[] Rows) : IInterBookMessage;

/// <summary>Members that have been registered again while they have fixed income to settle.</summary>
[MemoryPackable]
public sealed partial record LedgersNamed(Member[] Members) : IInterBookMessage;
