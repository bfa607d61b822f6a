namespace CdsFunctions.Domain.Derivatives.Reference;

/// <summary>Says whose positions an account holds, which decides how the account is kept and margined.</summary>
public enum AccountType : byte
{
    /// <summary>The member's own positions, kept net.</summary>
    Firm = 0,

    /// <summary>The positions of a market maker, or of a client whose positions are kept net.</summary>
    Multi = 1,

    /// <summary>
    /// The combined positions of clients that are under Gross Client Margin (GCM), kept gross. The member declares each
    /// day what each client holds.
    /// </summary>
    Omnibus = 2,

    /// <summary>The positions of clients that are outside Gross Client Margin, kept gross.</summary>
    Client = 3,
}

/// <summary>The reason why a member is barred from sending instructions and taking on positions.</summary>
public enum BarReason : byte
{
    /// <summary>The member is in default, or has missed a call in another member's default.</summary>
    Suspended = 0,

    /// <summary>The member has left the clearing house, and its fund deposits have been repaid.</summary>
    Left = 1,
}

/// <summary>An account in which a clearing member holds positions, for itself or for its clients.</summary>
/// <param name="Parent">For a sub-account, the name of the parent account. Otherwise null.</param>
/// <param name="IsFirms">
/// Whether an account of type <c>multi</c> holds the member's own positions and not a client's.
/// </param>
[MemoryPackable]
public sealed partial record Account(AccountId Id, AccountType Type, string? Parent = null, bool IsFirms = false)
{
    /// <summary>
    /// Whether the account keeps its long and its short separately. Any other account holds one net position in each
    /// series. Buying 10 and selling 4, both to open, leaves a gross account long 10 and short 4, and a net account
    /// long 6.
    /// </summary>
    [MemoryPackIgnore]
    public bool IsGross => Type is AccountType.Omnibus or AccountType.Client;

    /// <summary>The id of the parent account for a sub-account, and otherwise the account's own id.</summary>
    [MemoryPackIgnore]
    public AccountId Main => Id with { Name = Parent ?? Id.Name };

    /// <summary>The pool of collateral that covers the account's margin.</summary>
    [MemoryPackIgnore]
    public Pool Pool =>
        Type == AccountType.Omnibus ? Pool.Gcm
        : Type == AccountType.Firm || IsFirms ? Pool.Firm
        : Pool.NonGcm;
}
