using CdsFunctions.Domain.Securities.Ledgers.Depository;

namespace CdsFunctions.Domain.Securities.Operations;

/// <summary>A pledge's id is the pledgor's own.</summary>
[MemoryPackable]
public readonly partial record struct PledgeKey(LedgerId Pledgor, string Id) : IComparable<PledgeKey>
{
    public int CompareTo(PledgeKey other) =>
        Pledgor.CompareTo(other.Pledgor) is var order and not 0 ? order : string.CompareOrdinal(Id, other.Id);
}

[MemoryPackable]
public sealed partial record Pledge(PledgeKey Key, LedgerId Pledgee, Isin Isin, long Quantity);

/// <summary>A pledge, or the release or seizure of so much of one.</summary>
[MemoryPackable]
public sealed partial record PledgeEvent(MovementReason Action, Pledge Pledge);

[MemoryPackable]
public sealed partial record PledgeRegister(Table<PledgeKey, Pledge> Open, Journal<PledgeEvent> Events)
{
    public static readonly PledgeRegister Empty = new(new(), Journal.Empty<PledgeEvent>());
}
