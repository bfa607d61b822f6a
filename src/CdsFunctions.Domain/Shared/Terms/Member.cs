namespace CdsFunctions.Domain.Shared.Terms;

[Flags]
public enum Markets : byte
{
    None = 0,
    Futures = 1,
    Options = 2,
    Otc = 4,
    FixedIncome = 8,
}

[MemoryPackable]
public sealed partial record Member(
    PartyId Id,
    string Name,
    bool Limited,
    Markets Clears,
    string? Group = null,
    LedgerId? Ledger = null
);
