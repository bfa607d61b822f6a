namespace CdsFunctions.Domain.Securities.Reference;

/// <param name="Ledger">Null for each of the participant's ledgers that no other row names.</param>
/// <param name="ToLedger">Null for the new participant's first.</param>
public sealed record MergerRow(
    PartyId Old,
    PartyId New,
    DateOnly Effective,
    LedgerId? Ledger,
    LedgerId? ToLedger,
    bool Cancels
);

public readonly record struct LedgerMove(LedgerId From, LedgerId To);

public enum MergerStage : byte
{
    Announced = 0,

    /// <summary>What can move has moved, and the rest is still to settle.</summary>
    Moved = 1,
    Suspended = 2,
}

[MemoryPackable]
public sealed partial record Merger(
    PartyId Old,
    PartyId New,
    DateOnly Effective,
    LedgerMove[] Ledgers,
    MergerStage Stage = MergerStage.Announced
)
{
    /// <summary>A ledger that was opened after the notice goes where the first does.</summary>
    public LedgerId SuccessorOf(LedgerId ledger) => Ledgers.FirstOrDefault(move => move.From == ledger, Ledgers[0]).To;
}
