namespace CdsFunctions.Domain.Securities.Reference;

/// <summary>
/// The progress of a participant that has given notice to leave continuous net settlement (CNS). From the notice, the
/// participant's trades are no longer novated. Once its positions are gone, it goes on sharing in the losses from other
/// participants' defaults for a set period, and then leaves.
/// </summary>
/// <param name="Notice">The business day on which the participant gave notice.</param>
/// <param name="Flat">
/// The day at whose close the participant had no position and no unpaid mark. Null until then.
/// </param>
/// <param name="SharesLossesUntil">
/// The last day on which the participant shares in losses. The participant leaves CNS at that day's close.
/// </param>
[MemoryPackable]
public sealed partial record CnsWithdrawal(
    PartyId Participant,
    DateOnly Notice,
    DateOnly? Flat = null,
    DateOnly? SharesLossesUntil = null,
    bool HasLeft = false
);
