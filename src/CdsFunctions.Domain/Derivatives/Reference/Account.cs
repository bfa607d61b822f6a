namespace CdsFunctions.Domain.Derivatives.Reference;

public enum AccountType : byte
{
    Firm = 0,

    /// <summary>A market maker or a netted client.</summary>
    Multi = 1,

    /// <summary>Clients under the GCM regime.</summary>
    Omnibus = 2,

    /// <summary>Clients outside it.</summary>
    Client = 3,
}

/// <summary>Why a member may no longer act.</summary>
public enum Bar : byte
{
    Suspended = 0,
    Left = 1,
}

/// <param name="Parent">For a sub-account, the account that it is under.</param>
/// <param name="IsFirms">Whether a multi account holds the member's own positions, and not a client's.</param>
[MemoryPackable]
public sealed partial record Account(AccountId Id, AccountType Type, string? Parent = null, bool IsFirms = false)
{
    /// <summary>Whether it holds long and short apart. The others hold one net position in each series.</summary>
    [MemoryPackIgnore]
    public bool IsGross => Type is AccountType.Omnibus or AccountType.Client;

    [MemoryPackIgnore]
    public AccountId Main => Id with { Name = Parent ?? Id.Name };

    [MemoryPackIgnore]
    public Pool Pool =>
        Type == AccountType.Omnibus ? Pool.Gcm
        : Type == AccountType.Firm || IsFirms ? Pool.Firm
        : Pool.NonGcm;
}
