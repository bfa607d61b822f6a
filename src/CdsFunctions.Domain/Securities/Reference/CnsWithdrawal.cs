namespace CdsFunctions.Domain.Securities.Reference;

/// <param name="Flat">The day at whose close it had no position and no unpaid mark.</param>
/// <param name="SharesLossesUntil">At that day's close it leaves.</param>
[MemoryPackable]
public sealed partial record CnsWithdrawal(
    PartyId Participant,
    DateOnly Notice,
    DateOnly? Flat = null,
    DateOnly? SharesLossesUntil = null,
    bool HasLeft = false
);
