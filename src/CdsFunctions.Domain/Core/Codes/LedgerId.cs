namespace CdsFunctions.Domain.Core.Codes;

/// <summary>
/// Identifies a ledger: a set of securities accounts and funds accounts at the depository. A participant has one or
/// more ledgers, and the house has four of its own.
/// </summary>
/// <remarks>
/// This struct is stored as its raw bytes, so its layout cannot change. See docs/internals/stored-format.md.
/// </remarks>
/// <param name="Packed">The ledger's code as one integer, encoded by <see cref="PackedCode"/>.</param>
public readonly record struct LedgerId(long Packed) : IComparable<LedgerId>
{
    /// <summary>
    /// The house's ledger as central counterparty. This ledger is the other side of every posting in continuous net
    /// settlement (CNS), and never keeps securities.
    /// </summary>
    public static readonly LedgerId House = Of("HOUSE");

    /// <summary>
    /// The ledger that takes the house's side of each delivery of securities under a derivative. Unlike
    /// <see cref="House"/>, this ledger may hold securities.
    /// </summary>
    public static readonly LedgerId Derivatives = Of("DERIVATIVES");

    /// <summary>
    /// The ledger that holds the securities that participants pledge to the risk funds and collateral pools.
    /// </summary>
    public static readonly LedgerId Funds = Of("HOUSEFUNDS");

    /// <summary>The ledger that takes over a defaulter's positions and collateral.</summary>
    public static readonly LedgerId CloseOut = Of("CLOSEOUT");

    /// <summary>
    /// The other side of a posting that brings assets into the depository or takes them out. This value represents the
    /// vault for securities, and the bank for funds.
    /// </summary>
    public static LedgerId Outside => default;

    public bool BelongsToHouse => this == House || this == Derivatives || this == Funds || this == CloseOut;

    public static LedgerId Of(string text) => new(PackedCode.Pack(text));

    public int CompareTo(LedgerId other) => Packed.CompareTo(other.Packed);

    public override string ToString() => PackedCode.Unpack(Packed);
}
