namespace CdsFunctions.Domain.Derivatives;

public enum NoticeKind : byte
{
    MarginCall,
    Overdue,
    Fine,
    Concentration,
    Collateral,
    Confirmation,
    GcmWarning,
    Assignment,
    Fund,
    Default,
}

/// <summary>Something that a party must hear of without waiting for a report.</summary>
[MemoryPackable]
public sealed partial record MemberNotice(PartyId To, NoticeKind Kind, [property: Prose] string Text);
