namespace CdsFunctions.Domain.Derivatives.Reference;

public enum NoticeKind : byte
{
    MarginCall = 0,
    Overdue = 1,
    Fine = 2,
    Concentration = 3,
    Collateral = 4,
    Confirmation = 5,
    GcmWarning = 6,
    Assignment = 7,
    Fund = 8,
    Default = 9,
}

/// <summary>Something that a party must hear of without waiting for a report.</summary>
[MemoryPackable]
public sealed partial record MemberNotice(PartyId To, NoticeKind Kind, [property: Prose] string Text);
