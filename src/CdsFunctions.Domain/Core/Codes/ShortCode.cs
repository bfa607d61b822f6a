namespace CdsFunctions.Domain.Core.Codes;

/// <summary>A short code of the depository, such as the account <c>GA000</c> or the trade type <c>ALT</c>.</summary>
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
