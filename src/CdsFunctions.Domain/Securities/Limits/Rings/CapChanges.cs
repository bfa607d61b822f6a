namespace CdsFunctions.Domain.Securities.Limits.Rings;

/// <summary>A higher cap that a settlement agent has elected, and that has not taken effect yet.</summary>
/// <param name="Cap">The whole cap in CAD, including the CAD value of the part that is in USD.</param>
/// <param name="CapUsd">The part of the cap that is in USD.</param>
/// <param name="From">The first day on which the higher cap may take effect.</param>
[MemoryPackable]
public sealed partial record Election(decimal Cap, decimal CapUsd, DateOnly From);

/// <summary>A proposed change to one settlement agent's cap, which needs the agreement of the other agents.</summary>
/// <param name="Amount">
/// In CAD, the size of a temporary increase, or the cap that a forced reduction would leave.
/// </param>
/// <param name="Date">The day to which an increase applies, or the day on which a reduction was last asked for.</param>
/// <param name="Agreed">The parties that have agreed so far.</param>
[MemoryPackable]
public sealed partial record CapProposal(decimal Amount, DateOnly Date, PartyId[] Agreed);

/// <summary>
/// The changes to one settlement agent's cap that are proposed or in force. A temporary increase and a forced reduction
/// each need the agreement of every other agent, or of the operator.
/// </summary>
/// <remarks>Source: Participating in CDS Services, section 12.2.</remarks>
/// <param name="Increase">The temporary increase, for one day, that the agent has asked for.</param>
/// <param name="Reduction">The reduction that other agents are seeking to force on the agent.</param>
/// <param name="ReducedTo">
/// The highest cap that the agent may have, once a reduction has been agreed. Null if no reduction is in force.
/// </param>
/// <param name="Raise">A higher cap that the agent has elected, and that has not taken effect yet.</param>
[MemoryPackable]
public sealed partial record CapChanges(
    CapProposal? Increase = null,
    CapProposal? Reduction = null,
    decimal? ReducedTo = null,
    Election? Raise = null
)
{
    /// <summary>
    /// Returns the temporary increase that the agent has asked for, whether or not it has been agreed. Returns zero if
    /// there is none, or once the payment exchange of the increase's day has begun.
    /// </summary>
    internal decimal RequestedIncrease(SharedReferenceData sharedData, PostingContext context) =>
        Increase is { } motion && context.At < sharedData.When(Settings.PaymentExchange, motion.Date)
            ? motion.Amount
            : 0;
}
