using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Shared.Statistics;

public static class Haircuts
{
    private static readonly int[] YearsToMaturity = [1, 3, 5, 10];

    /// <summary>By the letters of an issuer class, so that case, spaces and hyphens do not matter.</summary>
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
    /// The one entered by hand; else the debt table's, or the price history's; else all of the value.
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

    /// <summary>Null unless it has a maturity and one of the table's issuer classes.</summary>
    public static decimal? OfDebt(Security security, SharedReferenceData sharedData, DateOnly today) =>
        IssuerOf(security) is { } row && security.Maturity is { } maturity
            ? sharedData.Get(row)[YearsToMaturity.Count(years => maturity > today.AddYears(years))] / 100
            : null;

    /// <summary>Issued or guaranteed by Canada or a province.</summary>
    public static bool IsGovernmentDebt(Security security) =>
        security is { Type: SecurityType.Debt, Maturity: not null }
        && IssuerOf(security) is { } issuer
        && issuer != RiskSettings.CorporateAa
        && issuer != RiskSettings.CorporateA;

    public static bool IsTreasuryBill(Security security) =>
        security is { Type: SecurityType.Debt, Subtype: SecuritySubtype.MM }
        && IssuerOf(security) == RiskSettings.Canada;

    private static ScaleSetting? IssuerOf(Security security) =>
        Issuers.GetValueOrDefault(string.Concat((security.IssuerClass ?? "").Where(char.IsLetter)));
}
