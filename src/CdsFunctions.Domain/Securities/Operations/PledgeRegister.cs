using CdsFunctions.Domain.Securities.Ledgers.Depository;

namespace CdsFunctions.Domain.Securities.Operations;

/// <summary>
/// Identifies a pledge. The pledgor chooses the id, so an id is unique only among the pledges of one pledgor's ledger.
/// </summary>
[MemoryPackable]
public readonly partial record struct PledgeKey(LedgerId Pledgor, string Id) : IComparable<PledgeKey>
{
    public int CompareTo(PledgeKey other) =>
        Pledgor.CompareTo(other.Pledgor) is var order and not 0 ? order : string.CompareOrdinal(Id, other.Id);
}

/// <summary>
/// A pledge is a quantity of a security that one ledger, the pledgor, has given to another ledger as collateral.
/// </summary>
/// <param name="Key">The pledgor's ledger, and the id that the pledgor gave the pledge.</param>
/// <param name="Pledgee">The ledger that holds the collateral.</param>
/// <param name="Quantity">The number of shares, or the face value of a debt security.</param>
[MemoryPackable]
public sealed partial record Pledge(PledgeKey Key, LedgerId Pledgee, Isin Isin, long Quantity);

/// <summary>
/// One action on a pledge: securities are pledged, released to the pledgor, or seized by the pledgee.
/// </summary>
/// <param name="Action">The kind of action: a pledge, a release or a seizure.</param>
/// <param name="Pledge">
/// The pledge concerned. Its quantity is the quantity that this action moves, which may be only part of the open
/// pledge.
/// </param>
[MemoryPackable]
public sealed partial record PledgeEvent(MovementReason Action, Pledge Pledge);

/// <summary>The part of the securities book that stores pledges.</summary>
/// <param name="Open">The open pledges, each with the quantity that is still pledged.</param>
/// <param name="Events">The journal of pledges, releases and seizures.</param>
[MemoryPackable]
public sealed partial record PledgeRegister(Table<PledgeKey, Pledge> Open, Journal<PledgeEvent> Events)
{
    public static readonly PledgeRegister Empty = new(new(), Journal.Empty<PledgeEvent>());
}
