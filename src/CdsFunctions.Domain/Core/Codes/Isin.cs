namespace CdsFunctions.Domain.Core.Codes;

/// <summary>A security's ISO 6166 number.</summary>
public readonly record struct Isin(long Packed) : IComparable<Isin>
{
    public const int Length = 12;

    public static Isin Of(string text) => new(PackedCode.Pack(text));

    /// <summary>
    /// Reads a whole or partial number. A partial one sorts just before the numbers that start with it.
    /// </summary>
    public static bool TryParsePrefix(ReadOnlySpan<byte> text, out Isin isin)
    {
        var parsed = PackedCode.TryPack(text, out var packed);
        isin = new Isin(packed);
        return parsed;
    }

    /// <summary>The Luhn digit that must follow the first eleven characters.</summary>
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
