namespace CdsFunctions.Domain.Core.Codes;

/// <summary>
/// An International Securities Identification Number (ISIN): the twelve letters and digits that identify a security
/// under the standard ISO 6166.
/// </summary>
/// <remarks>
/// This struct is stored as its raw bytes, so its layout cannot change. See docs/internals/stored-format.md.
/// </remarks>
/// <param name="Packed">The characters as one integer, encoded by <see cref="PackedCode"/>.</param>
public readonly record struct Isin(long Packed) : IComparable<Isin>
{
    public const int Length = 12;

    public static Isin Of(string text) => new(PackedCode.Pack(text));

    /// <summary>
    /// Parses a whole ISIN or the start of one, without testing the check digit. A partial ISIN sorts just before the
    /// ISINs that start with it.
    /// </summary>
    public static bool TryParsePrefix(ReadOnlySpan<byte> text, out Isin isin)
    {
        var parsed = PackedCode.TryPack(text, out var packed);
        isin = new Isin(packed);
        return parsed;
    }

    /// <summary>
    /// Calculates an ISIN's last character from its first eleven, by the Luhn algorithm. For example, the check digit
    /// of US037833100 is 5.
    /// </summary>
    public static int CheckDigit(ReadOnlySpan<byte> body)
    {
        var sum = 0;
        var doubled = true;
        for (var index = body.Length - 1; index >= 0; index--)
        {
            var character = body[index];
            var value = character <= '9' ? character - '0' : (character | 0x20) - 'a' + 10;
            do
            {
                var digit = value % 10 * (doubled ? 2 : 1);
                sum += digit > 9 ? digit - 9 : digit;
                doubled = !doubled;
                value /= 10;
            } while (value > 0);
        }

        return (10 - (sum % 10)) % 10;
    }

    public int CompareTo(Isin other) => Packed.CompareTo(other.Packed);

    public override string ToString() => PackedCode.Unpack(Packed);
}
