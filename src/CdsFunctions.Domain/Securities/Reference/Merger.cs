namespace CdsFunctions.Domain.Securities.Reference;

/// <summary>
/// One row of a <c>mergers</c> file, which announces or cancels the takeover of one participant by another.
/// </summary>
/// <param name="Old">The participant that is taken over.</param>
/// <param name="New">The participant that takes over.</param>
/// <param name="Ledger">
/// The old participant's ledger that this row is for. Null stands for each of its ledgers that no other row names.
/// </param>
/// <param name="ToLedger">The ledger that takes over. Null stands for the new participant's first ledger.</param>
/// <param name="Cancels">Whether the row cancels a merger that was announced.</param>
public sealed record MergerRow(
    PartyId Old,
    PartyId New,
    DateOnly Effective,
    LedgerId? Ledger,
    LedgerId? ToLedger,
    bool Cancels
);

/// <summary>
/// A ledger of the old participant in a merger, and the new participant's ledger that takes over from it.
/// </summary>
public readonly record struct LedgerMove(LedgerId From, LedgerId To);

/// <summary>How far a participant merger has progressed.</summary>
public enum MergerStage : byte
{
    /// <summary>The merger has been entered, and nothing has moved yet.</summary>
    Announced = 0,

    /// <summary>Everything that could move has gone to the new participant. The rest has yet to settle.</summary>
    Moved = 1,

    /// <summary>Nothing is left with the old participant, which has been suspended.</summary>
    Suspended = 2,
}

/// <summary>
/// A participant merger: one participant takes over another's holdings, unsettled trades and positions.
/// </summary>
/// <param name="Old">The participant that is taken over.</param>
/// <param name="New">The participant that takes over.</param>
/// <param name="Effective">
/// The date on which the merger takes effect. The move is made at the close before this date.
/// </param>
/// <param name="Ledgers">
/// The successor of each ledger that the old participant had when the merger was announced.
/// </param>
[MemoryPackable]
public sealed partial record Merger(
    PartyId Old,
    PartyId New,
    DateOnly Effective,
    LedgerMove[] Ledgers,
    MergerStage Stage = MergerStage.Announced
)
{
    /// <summary>
    /// Returns the ledger that takes over from one of the old participant's ledgers. A ledger that was opened after the
    /// announcement has the same successor as the first ledger in <see cref="Ledgers"/>.
    /// </summary>
    public LedgerId SuccessorOf(LedgerId ledger) => Ledgers.FirstOrDefault(move => move.From == ledger, Ledgers[0]).To;
}
