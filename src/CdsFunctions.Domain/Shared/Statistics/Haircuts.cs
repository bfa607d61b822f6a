using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Shared.Statistics;

/// <summary>
/// Chooses each security's haircut: the fraction of its market value that does not count as collateral. With a haircut
/// of 0.3, securities that are worth 1,000 count for 700.
/// </summary>
/// <remarks>
/// The table of haircuts for debt comes from CDS's procedures, section 10.5. For example, a Government of Canada bond
/// with four years to maturity has a haircut of 0.015.
/// </remarks>
public static class Haircuts
{
    private static readonly int[] YearsToMaturity = [1, 3, 5, 10];

    /// <summary>
    /// The row of the debt table for each issuer class. The keys hold only letters, so that case, spaces and hyphens in
    /// an issuer class do not matter.
    /// </summary>
    private static readonly Dictionary<string, ScaleSetting> Issuers = new(StringComparer.OrdinalIgnoreCase)
    {
        ["canada"] = RiskSettings.Canada,
        ["governmentofcanada"] = RiskSettings.Canada,
        ["federallyguaranteed"] = RiskSettings.FederallyGuaranteed,
        ["provincial"] = RiskSettings.Provincial,
        ["provinciallyguaranteed"] = RiskSettings.ProvinciallyGuaranteed,
        ["corporateaaa"] = RiskSettings.CorporateAa,
        ["corporateaa"] = RiskSettings.CorporateAa,
        ["corporatea"] = RiskSettings.CorporateA,
    };

    /// <summary>
    /// Returns the haircut that the operator entered for the security, if there is one. Otherwise debt takes its
    /// haircut from the debt table, and an equity from its price history. If that source has no figure, the haircut is
    /// 1, and the security counts for nothing.
    /// </summary>
    public static decimal Of(
        Security security,
        Table<Isin, Assessment> assessments,
        SharedReferenceData sharedData,
        DateOnly today
    ) =>
        security.Haircut
        ?? (
            security.Type == SecurityType.Debt ? OfDebt(security, sharedData, today)
            : assessments.TryGet(security.Isin, out var assessed) ? assessed.Haircut
            : null
        )
        ?? 1;

    /// <summary>
    /// Returns the debt table's haircut for the security's issuer class and years to maturity. Returns null if the
    /// security has no maturity, or if the table has no row for its issuer class.
    /// </summary>
    public static decimal? OfDebt(Security security, SharedReferenceData sharedData, DateOnly today) =>
        IssuerOf(security) is { } row && security.Maturity is { } maturity
            ? sharedData.Get(row)[YearsToMaturity.Count(years => maturity > today.AddYears(years))] / 100
            : null;

    /// <summary>
    /// Returns whether the security is debt, with a maturity, that Canada or a province has issued or guaranteed.
    /// </summary>
    public static bool IsGovernmentDebt(Security security) =>
        security is { Type: SecurityType.Debt, Maturity: not null }
        && IssuerOf(security) is { } issuer
        && issuer != RiskSettings.CorporateAa
        && issuer != RiskSettings.CorporateA;

    /// <summary>Returns whether the security is money market debt of the Government of Canada.</summary>
    public static bool IsTreasuryBill(Security security) =>
        security is { Type: SecurityType.Debt, Subtype: SecuritySubtype.MM }
        && IssuerOf(security) == RiskSettings.Canada;

    private static ScaleSetting? IssuerOf(Security security) =>
        Issuers.GetValueOrDefault(string.Concat((security.IssuerClass ?? "").Where(char.IsLetter)));
}
