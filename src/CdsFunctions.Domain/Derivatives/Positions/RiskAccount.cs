using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Positions;

/// <summary>
/// Identifies a set of positions that is margined on its own: an account with its sub-accounts, one declared client, or
/// one side of a balance account. Positions in different risk accounts never offset each other.
/// </summary>
/// <param name="Name">The account's own name, the client's name, or a special name such as <c>BALANCE-LONG</c>.</param>
[MemoryPackable]
public readonly partial record struct RiskAccount(AccountId Account, string Name);

/// <summary>A risk account's net position in one series.</summary>
/// <param name="Net">The long contracts less the short contracts.</param>
public readonly record struct Exposure(SeriesId Series, long Net);

/// <summary>
/// The positions of one risk account, ready to be margined, and the pool that the margin is added to.
/// </summary>
public sealed record Portfolio(RiskAccount RiskAccount, Pool Pool, IEnumerable<Exposure> Exposures);
