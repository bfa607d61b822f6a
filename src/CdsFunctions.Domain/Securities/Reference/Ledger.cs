namespace CdsFunctions.Domain.Securities.Reference;

[MemoryPackable]
public sealed partial record Ledger(
    LedgerId Id,
    PartyId Participant,
    decimal CapCad,
    decimal CapUsd,
    decimal InitialAcv
);
