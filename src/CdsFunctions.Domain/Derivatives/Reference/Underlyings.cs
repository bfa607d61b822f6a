using CdsFunctions.Domain.Shared.Prices;
using CdsFunctions.Domain.Shared.Statistics;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Derivatives.Reference;

/// <summary>
/// This book's copy of the securities and their prices, as of its own place in the log. It takes a file only if the
/// securities book is sure to, so the two agree.
/// </summary>
[MemoryPackable]
public sealed partial record Underlyings(
    Table<Isin, Security> Securities,
    CurrentPrices Prices,
    Table<Isin, Assessment> Assessments
)
{
    public static readonly Underlyings Empty = new(new(), CurrentPrices.Empty, new());

    /// <summary>The quantity that a price is for.</summary>
    public int UnitsOf(Isin isin) => Securities.Find(isin)?.Units ?? 1;

    internal Refusal? Unknown(Isin isin) =>
        Securities.Contains(isin) ? null : Refused.UnknownSecurity.At("isin", $"There is no security {isin}.");

    internal Underlyings With(IEnumerable<Security> rows) =>
        this with
        {
            Securities = Securities.WithAll(rows, security => security.Isin),
        };
}
