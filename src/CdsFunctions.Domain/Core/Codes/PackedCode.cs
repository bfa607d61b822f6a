namespace CdsFunctions.Domain.Core.Codes;

/// <summary>
/// Encodes a code of up to twelve letters and digits as one integer, which sorts in the same order as the text.
/// Lower-case letters are read as upper-case.
/// </summary>
/// <remarks>
/// <para>
/// Positions and trades that use packed codes hold no strings. The integer depends only on the text, so a code means
/// the same on every worker without a shared lookup table.
/// </para>
/// <para>The encoding is stored and cannot change. See docs/internals/stored-format.md.</para>
/// </remarks>
internal static class PackedCode
{
    public const int MaxLength = 12;

    // Each character is a digit in base 37. The digit zero is padding and is not the character '0', so the codes 007
    // and 7 differ.
    private const string Alphabet = " 0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ";
    private const int Radix = 37;

    public static bool TryPack(ReadOnlySpan<byte> text, out long packed)
    {
        packed = 0;
        if (text.Length is 0 or > MaxLength)
        {
            return false;
        }

        for (var place = 0; place < MaxLength; place++)
        {
            var digit = place < text.Length ? DigitOf(text[place]) : 0;
            if (digit < 0)
            {
                return false;
            }

            packed = (packed * Radix) + digit;
        }

        return true;
    }

    public static long Pack(string text) =>
        TryPack(System.Text.Encoding.UTF8.GetBytes(text), out var packed)
            ? packed
            : throw new FormatException($"'{text}' is not 1 to {MaxLength} letters and digits.");

    public static string Unpack(long packed)
    {
        Span<char> text = stackalloc char[MaxLength];
        for (var place = MaxLength - 1; place >= 0; place--)
        {
            text[place] = Alphabet[(int)(packed % Radix)];
            packed /= Radix;
        }

        return new string(text.TrimEnd());
    }

    private static int DigitOf(byte character) =>
        character switch
        {
            >= (byte)'0' and <= (byte)'9' => character - '0' + 1,
            >= (byte)'A' and <= (byte)'Z' => character - 'A' + 11,
            >= (byte)'a' and <= (byte)'z' => character - 'a' + 11,
            _ => -1,
        };
}
