using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Securities.Reference;

/// <summary>Who takes part, in which ledgers, and what may be traded.</summary>
[MemoryPackable]
public sealed partial record Register(
    Table<PartyId, Participant> Participants,
    Table<LedgerId, Ledger> Ledgers,
    Table<Isin, Security> Securities,
    Table<LedgerId, bool> Suspended,
    Table<Isin, bool> Restricted,
    Table<PartyId, Merger> Mergers,
    Table<PartyId, CnsWithdrawal> Withdrawals
)
{
    public static readonly Register Empty = new(new(), new(), new(), new(), new(), new(), new());

    // The house pays each deliverer before it is paid by a receiver, so no limit of its own holds a delivery up.
    private const decimal NoLimit = 1e13m;

    public IEnumerable<LedgerId> LedgersOf(PartyId participant) =>
        Ledgers.Values().Where(ledger => ledger.Participant == participant).Select(ledger => ledger.Id);

    public bool IsWithdrawing(PartyId participant) => Withdrawals.Find(participant) is { HasLeft: false };

    /// <summary>The ledger that has taken over from one, through any number of mergers, or that one if it has not merged.</summary>
    public LedgerId SuccessorOf(LedgerId ledger) =>
        Mergers.Find(OwnerOf(ledger)) is { Stage: not MergerStage.Announced } merger
            ? SuccessorOf(merger.SuccessorOf(ledger))
            : ledger;

    public Refusal? HasMerged(LedgerId ledger, string column) =>
        SuccessorOf(ledger) is var successor && successor != ledger
            ? Refused.Merged.At(column, $"{ledger} has merged into {successor}.")
            : null;

    public PartyId OwnerOf(LedgerId ledger) => Ledgers.Find(ledger)?.Participant ?? PartyId.House;

    public bool UsesCns(LedgerId ledger) =>
        ledger == LedgerId.CloseOut || Participants.Find(Ledgers[ledger].Participant) is { UsesCns: true };

    public Refusal? Unknown(LedgerId ledger, string column = "ledger") =>
        Ledgers.Contains(ledger) ? null : Refused.UnknownLedger.At(column, $"There is no ledger {ledger}.");

    public Refusal? CannotTrade(LedgerId ledger, string column) =>
        ledger.BelongsToHouse
            ? Refused.UnknownLedger.At(column, $"{ledger} is the house's own ledger.")
            : Unknown(ledger, column) ?? HasMerged(ledger, column);

    /// <summary>
    /// A participant that has merged may enter nothing new, though the operator may still act for it.
    /// </summary>
    public Refusal? NotOwn(PartyId sender, LedgerId ledger, string column = "ledger") =>
        NotOwner(sender, ledger, column) ?? (sender.IsHouse ? null : HasMerged(ledger, column));

    /// <summary>Someone else's ledger and one that does not exist get the same answer.</summary>
    public Refusal? NotOwner(PartyId sender, LedgerId ledger, string column) =>
        sender.ActsFor(OwnerOf(ledger))
            ? Unknown(ledger, column)
            : Refused.WrongLedger.At(column, $"{sender} has no ledger {ledger}.");

    public Refusal? NotActive(LedgerId ledger, string column = "ledger") =>
        Suspended.Contains(ledger) ? Refused.Suspended.At(column, $"{ledger} is suspended.") : null;

    public Refusal? Unknown(Isin isin) =>
        Securities.Contains(isin) ? null : Refused.UnknownSecurity.At("isin", $"There is no security {isin}.");

    /// <summary>Each of the house's own ledgers is opened when it is first needed.</summary>
    internal Register WithHouseLedger(LedgerId ledger) =>
        this with
        {
            Ledgers = Ledgers.With(ledger, new(ledger, PartyId.House, NoLimit, NoLimit, NoLimit)),
        };
}
