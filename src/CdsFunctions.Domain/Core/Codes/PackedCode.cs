namespace CdsFunctions.Domain.Core.Codes;

/// <summary>
/// Up to twelve letters and digits in one integer, which sorts as the text does.
/// Positions and trades then hold no strings, and a code needs no table to mean the same on every worker.
/// </summary>
internal static class PackedCode
{
    public const int MaxLength = 12;

    // A place of zero is padding, which is why 007 and 7 differ.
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
