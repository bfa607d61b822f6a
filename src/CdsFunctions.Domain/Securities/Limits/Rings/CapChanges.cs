namespace CdsFunctions.Domain.Securities.Limits.Rings;

/// <summary>A higher cap that an agent has elected, and the first day on which it may count.</summary>
[MemoryPackable]
public sealed partial record Election(decimal Cap, decimal CapUsd, DateOnly From);

/// <summary>A change that some agents have agreed to.</summary>
[MemoryPackable]
public sealed partial record Motion(decimal Amount, DateOnly Date, PartyId[] Agreed);

/// <summary>
/// A settlement agent's temporary increase and forced reduction. Each takes every other agent, or the operator.
/// </summary>
/// <param name="ReducedTo">Once a reduction has been carried.</param>
[MemoryPackable]
public sealed partial record CapChanges(
    Motion? Increase = null,
    Motion? Reduction = null,
    decimal? ReducedTo = null,
    Election? Raise = null
)
{
    /// <summary>The increase that has been asked for the day, until its payment exchange.</summary>
    internal decimal Asked(SharedReferenceData sharedData, PostingContext context) =>
        Increase is { } motion && context.At < sharedData.When(Settings.PaymentExchange, motion.Date)
            ? motion.Amount
            : 0;
}
