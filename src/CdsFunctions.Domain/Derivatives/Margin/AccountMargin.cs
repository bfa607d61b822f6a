using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin;

/// <summary>
/// The margin on one risk account, broken down by product. A risk account is a set of positions that is margined on its
/// own. <see cref="ProductMargin"/> describes the method, which is SPAN.
/// </summary>
public sealed record AccountMargin(RiskAccount RiskAccount, Pool Pool, IReadOnlyList<ProductMargin> Products)
{
    /// <summary>
    /// Returns the risk account's requirement in each currency. Each product's margin is rounded up to the cent before
    /// it is added, and a total that would be negative becomes zero.
    /// </summary>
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
    /// Gives inter-product credits, which reduce the margin on opposite positions in related products. Pairs the
    /// products' net deltas in order of priority, using each delta only once. Each product's credit is the credit rate
    /// × the share of its net delta that was paired × its price risk.
    /// </summary>
    /// <example>
    /// A product with a net delta of 10 and a price risk of 24,000 is paired one for one with a net delta of −4, at a
    /// rate of 50%. The first product's credit is 50% × 4/10 × 24,000 = 4,800.
    /// </example>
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
                // Multiply before dividing, so that the result is exact when the deltas form a whole number of spreads.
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
