using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin;

/// <summary>SPAN for one risk account.</summary>
public sealed record AccountMargin(RiskAccount RiskAccount, Pool Pool, IReadOnlyList<ProductMargin> Products)
{
    /// <summary>Each product is rounded up, and the total in a currency is not below zero.</summary>
    public IEnumerable<MarginRequirement> Requirements() =>
        Products
            .GroupBy(product => product.Product.Currency)
            .OrderBy(products => products.Key)
            .Select(products => new MarginRequirement(
                RiskAccount,
                Pool,
                products.Sum(product => product.ScanningRisk),
                products.Sum(product => product.SpreadCharge),
                products.Sum(product => product.Credit),
                products.Sum(product => product.MinimumTopUp),
                products.Sum(product => product.NetOptionValue),
                Money.Exactly(Math.Max(products.Sum(product => product.Margin.Amount), 0), products.Key)
            ));

    /// <summary>
    /// Forms spreads between products in order of priority, each delta serving once. Each side is forgiven the rate ×
    /// the share of its net delta that is used × its price risk.
    /// </summary>
    internal static void GiveCredits(ProductMargin[] products, ProductCredit[] credits)
    {
        if (products.Length < 2 || credits.Length == 0)
        {
            return;
        }

        var free = products.ToDictionary(
            product => product.Product.Id,
            product => (Margin: product, Delta: Math.Abs(product.NetDelta))
        );
        foreach (var credit in credits)
        {
            if (
                free.TryGetValue(credit.Product, out var one)
                && free.TryGetValue(credit.Other, out var other)
                && one.Margin.Product.Currency == other.Margin.Product.Currency
                && Math.Sign(one.Margin.NetDelta) * Math.Sign(other.Margin.NetDelta) < 0
            )
            {
                // Multiplying before dividing keeps a whole number of spreads exact.
                Use(one, Math.Min(one.Delta, other.Delta * credit.Deltas / credit.OtherDeltas), credit.Rate);
                Use(other, Math.Min(other.Delta, one.Delta * credit.OtherDeltas / credit.Deltas), credit.Rate);
            }
        }

        void Use((ProductMargin Margin, decimal Delta) side, decimal deltas, decimal rate)
        {
            var (margin, left) = side;
            margin.Credit += decimal.Round(
                margin.PriceRisk * deltas * rate / Math.Abs(margin.NetDelta),
                RiskArray.Decimals,
                MidpointRounding.ToZero
            );
            free[margin.Product.Id] = (margin, left - deltas);
        }
    }
}
