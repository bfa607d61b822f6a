using CdsFunctions.Domain.Shared.Prices;
using CdsFunctions.Domain.Shared.Statistics;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Derivatives.Reference;

/// <summary>
/// The derivatives book's copy of the securities and their prices, as of this book's own position in the log. The
/// derivatives book applies a file directly only if the securities book is certain to accept the same file, so the two
/// copies agree.
/// </summary>
/// <param name="Assessments">
/// The securities book's risk assessment of each security, from which haircuts are taken.
/// </param>
[MemoryPackable]
public sealed partial record Underlyings(
    Table<Isin, Security> Securities,
    CurrentPrices Prices,
    Table<Isin, Assessment> Assessments
)
{
    public static readonly Underlyings Empty = new(new(), CurrentPrices.Empty, new());

    /// <summary>
    /// Returns the quantity that a security's price is quoted for: 1 for a share, or 100 of face value for a bond.
    /// Returns 1 for an unknown security.
    /// </summary>
    public int UnitsOf(Isin isin) => Securities.Find(isin)?.Units ?? 1;

    internal Refusal? Unknown(Isin isin) =>
        Securities.Contains(isin) ? null : Refused.UnknownSecurity.At("isin", $"There is no security {isin}.");

    internal Underlyings With(IEnumerable<Security> rows) =>
        this with
        {
            Securities = Securities.WithAll(rows, security => security.Isin),
        };
}
