using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Derivatives.Margin.Collateral;

/// <summary>Splits a clearing member's collateral into cash and securities, for reporting.</summary>
public static class MemberCollateralMix
{
    /// <summary>
    /// Totals the given holdings in one currency. If that currency is CAD, holdings in USD are converted. For any other
    /// currency, the holdings must already be in that currency.
    /// </summary>
    public static CollateralMix Of(DerivativesBook book, IEnumerable<CollateralValue> holdings, Currency currency)
    {
        var (cash, total, market) = (0m, 0m, 0m);
        foreach (var (key, quantity, price, _, value, _) in holdings)
        {
            var rate = value.Currency == currency ? 1 : book.SharedData.CadPer(value.Currency);
            total += value.Amount * rate;
            if (key.Asset.IsCash)
            {
                cash += value.Amount * rate;
            }
            else
            {
                market += book.Underlyings.Securities[key.Asset.Isin].ValueOf((long)quantity, price?.Value ?? 0) * rate;
            }
        }

        return CollateralMix.FromTotals(total, cash, market, currency);
    }
}
