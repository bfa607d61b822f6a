using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin;

/// <summary>
/// One risk account's margin in one product, with the two exact figures that it is the rounded sum of.
/// </summary>
[MemoryPackable]
public sealed partial record MarginRequirement(
    RiskAccount RiskAccount,
    ProductId Product,
    decimal ScanningRisk,
    decimal SpreadCharge,
    Money Margin
);

internal static class FuturesMargin
{
    public static IEnumerable<MarginRequirement> Of(DerivativesBook book, IEnumerable<Exposure> exposures)
    {
        var products = book
            .Listing.Series.Values()
            .ToDictionary(series => series.Id, series => book.Listing.Products[series.Product]);
        var prices = book.Prices.Fixed.Rows().ToDictionary(row => row.Key, row => row.Value);
        return exposures
            .GroupBy(exposure => (exposure.RiskAccount, Product: products[exposure.Series].Id))
            .Select(group =>
                Of(
                    group.Key.RiskAccount,
                    products[group.First().Series],
                    [.. group.Select(exposure => (exposure.Net, prices.GetValueOrDefault(exposure.Series)))]
                )
            );
    }

    /// <summary>
    /// |Σ net × price × multiplier| × margin interval + spread charge × min(Σ net longs, Σ net shorts), rounded up.
    /// </summary>
    private static MarginRequirement Of(RiskAccount account, Product product, (long Net, Price Price)[] months)
    {
        var scanningRisk =
            Math.Abs(months.Sum(month => month.Net * month.Price.Value)) * product.Multiplier * product.MarginInterval;
        var spreads = Math.Min(
            months.Sum(month => Math.Max(month.Net, 0)),
            months.Sum(month => Math.Max(-month.Net, 0))
        );
        var spreadCharge = spreads * product.SpreadCharge;
        return new(
            account,
            product.Id,
            scanningRisk,
            spreadCharge,
            Money.RoundedUp(scanningRisk + spreadCharge, product.Currency)
        );
    }
}
