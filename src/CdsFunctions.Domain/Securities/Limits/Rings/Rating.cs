namespace CdsFunctions.Domain.Securities.Limits.Rings;

/// <summary>
/// A short-term credit rating on the scale of the agency DBRS, from R-1 (high) down. A greater value is a worse rating.
/// </summary>
public enum ShortTermRating : byte
{
    R1High = 0,
    R1Middle = 1,
    R1Low = 2,
    R2High = 3,
    R2Middle = 4,
    R2Low = 5,

    /// <summary>Any rating below R-2 (low).</summary>
    Lower = 6,
}

/// <summary>A long-term credit rating, on one scale for all the rating agencies.</summary>
/// <param name="Notches">
/// The number of steps below AAA: 0 is AAA, 1 is AA+ or Aa1, and so on. A greater number is a worse rating.
/// </param>
public readonly record struct Rating(int Notches)
{
    private static readonly string[] Standard =
        "AAA AA+ AA AA- A+ A A- BBB+ BBB BBB- BB+ BB BB- B+ B B- CCC+ CCC CCC- CC C D".Split(' ');
    private static readonly string[] Moodys =
        "AAA AA1 AA2 AA3 A1 A2 A3 BAA1 BAA2 BAA3 BA1 BA2 BA3 B1 B2 B3 CAA1 CAA2 CAA3 CA C".Split(' ');

    /// <summary>The lowest rating, in notches, to which each rating factor applies: AA+, AA-, A- and BBB-.</summary>
    private static readonly int[] Bands = [1, 3, 6, 9];

    /// <summary>
    /// Parses a rating in any of the agencies' notations, such as <c>AA-</c>, <c>Aa3</c> or <c>AA (low)</c>. Returns
    /// null if the text is not a rating.
    /// </summary>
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

    /// <summary>
    /// Returns the rating factor: the fraction of a settlement agent's pool contribution that counts as its initial
    /// aggregate collateral value.
    /// </summary>
    /// <remarks>
    /// With the default <c>pool.rating-factors</c>, the factor is 1 down to AA+, 0.95 down to AA-, 0.80 down to A-,
    /// 0.70 down to BBB-, and 0 below that. Source: Participating in CDS Services, section 17.2.2. The factors for
    /// BBB+, BBB- and BB+ are this house's own choice.
    /// </remarks>
    public decimal Factor(SharedReferenceData sharedData)
    {
        var notches = Notches;
        return sharedData.Get(RiskSettings.RatingFactors).ElementAtOrDefault(Bands.Count(lowest => lowest < notches))
            / 100;
    }

    public override string ToString() => Standard[Notches];
}
