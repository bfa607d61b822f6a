namespace CdsFunctions.Domain.Securities.Reference;

/// <summary>Each has a collateral pool and a credit ring.</summary>
public enum Category : byte
{
    Lender = 0,
    SettlementAgent = 1,
    Federation = 2,
    Receiver = 3,
}

/// <param name="Group">Its family.</param>
[MemoryPackable]
public sealed partial record Participant(PartyId Id, string Name, bool UsesCns, Category? Category, string? Group);
