using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Positions;

/// <summary>
/// What is margined alone: an account with its sub-accounts, a declared client, or one side of a balance account.
/// </summary>
[MemoryPackable]
public readonly partial record struct RiskAccount(AccountId Account, string Name);

/// <param name="Net">Long less short.</param>
public readonly record struct Exposure(SeriesId Series, long Net);

public sealed record Portfolio(RiskAccount RiskAccount, Pool Pool, IEnumerable<Exposure> Exposures);
