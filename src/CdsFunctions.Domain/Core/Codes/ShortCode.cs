namespace CdsFunctions.Domain.Core.Codes;

/// <summary>
/// A code of up to twelve letters and digits that the depository uses, such as the account <c>GA000</c> or the trade
/// type <c>ALT</c>.
/// </summary>
/// <remarks>
/// This struct is stored as its raw bytes, so its layout cannot change. See docs/internals/stored-format.md.
/// </remarks>
/// <param name="Packed">The code as one integer, encoded by <see cref="PackedCode"/>.</param>
public readonly record struct ShortCode(long Packed) : IComparable<ShortCode>
{
    public const int MaxLength = PackedCode.MaxLength;

    public static ShortCode Of(string text) => new(PackedCode.Pack(text));

    public static bool TryParse(ReadOnlySpan<byte> text, out ShortCode code)
    {
        var parsed = PackedCode.TryPack(text, out var packed);
        code = new ShortCode(packed);
        return parsed;
    }

    public int CompareTo(ShortCode other) => Packed.CompareTo(other.Packed);

    public override string ToString() => PackedCode.Unpack(Packed);
}
