namespace CdsFunctions.Domain.Core.Codes;

/// <summary>
/// Identifies one account of a member of the derivatives clearing house. The member is part of the key, because two
/// members may each have an account of the same name.
/// </summary>
[MemoryPackable]
public readonly partial record struct AccountId(PartyId Member, string Name) : IComparable<AccountId>
{
    public int CompareTo(AccountId other) =>
        Member.CompareTo(other.Member) is var order and not 0 ? order : string.CompareOrdinal(Name, other.Name);

    public override string ToString() => $"{Member} {Name}";
}
