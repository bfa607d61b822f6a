namespace CdsFunctions.Domain.Core.Codes;

/// <summary>A participant's ledger at the depository.</summary>
public readonly record struct LedgerId(long Packed) : IComparable<LedgerId>
{
    /// <summary>The central counterparty's own ledger: the other side of every CNS posting.</summary>
    public static readonly LedgerId House = Of("HOUSE");

    /// <summary>The house's side of each delivery on a derivative. Unlike the other, it may hold securities.</summary>
    public static readonly LedgerId Derivatives = Of("DERIVATIVES");

    /// <summary>Holds what participants pledge to the funds and pools.</summary>
    public static readonly LedgerId Funds = Of("HOUSEFUNDS");

    /// <summary>Takes over a defaulter's positions and collateral.</summary>
    public static readonly LedgerId CloseOut = Of("CLOSEOUT");

    /// <summary>
    /// The other side of whatever enters or leaves the depository: the vault for securities, the bank for funds.
    /// </summary>
    public static LedgerId Outside => default;

    public bool BelongsToHouse => this == House || this == Derivatives || this == Funds || this == CloseOut;

    public static LedgerId Of(string text) => new(PackedCode.Pack(text));

    public int CompareTo(LedgerId other) => Packed.CompareTo(other.Packed);

    public override string ToString() => PackedCode.Unpack(Packed);
}
