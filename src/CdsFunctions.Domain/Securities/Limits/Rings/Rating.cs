namespace CdsFunctions.Domain.Securities.Limits.Rings;

public enum ShortTermRating : byte
{
    R1High = 0,
    R1Middle = 1,
    R1Low = 2,
    R2High = 3,
    R2Middle = 4,
    R2Low = 5,
    Lower = 6,
}

/// <summary>A long-term rating, as notches below AAA on any agency's scale.</summary>
public readonly record struct Rating(int Notches)
{
    private static readonly string[] Standard =
        "AAA AA+ AA AA- A+ A A- BBB+ BBB BBB- BB+ BB BB- B+ B B- CCC+ CCC CCC- CC C D".Split(' ');
    private static readonly string[] Moodys =
        "AAA AA1 AA2 AA3 A1 A2 A3 BAA1 BAA2 BAA3 BA1 BA2 BA3 B1 B2 B3 CAA1 CAA2 CAA3 CA C".Split(' ');

    /// <summary>The lowest notch of each rating factor: AA+, AA-, A- and BBB-.</summary>
    private static readonly int[] Bands = [1, 3, 6, 9];

    /// <summary>Reads AA-, Aa3 or AA (low).</summary>
    public static Rating? Read(string text)
    {
        var plain = string.Concat(text.ToUpperInvariant().Where(character => character is not (' ' or '(' or ')')))
            .Replace("HIGH", "+", StringComparison.Ordinal)
            .Replace("LOW", "-", StringComparison.Ordinal)
            .Replace('−', '-');
        return Math.Max(Array.IndexOf(Standard, plain), Array.IndexOf(Moodys, plain)) is var notches and >= 0
            ? new(notches)
            : null;
    }

    public decimal Factor(SharedReferenceData sharedData)
    {
        var notches = Notches;
        return sharedData.Get(RiskSettings.RatingFactors).ElementAtOrDefault(Bands.Count(lowest => lowest < notches))
            / 100;
    }

    public override string ToString() => Standard[Notches];
}
