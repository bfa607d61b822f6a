using CdsFunctions.Domain.Derivatives.Gcm;
using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Prices;
using CdsFunctions.Domain.Derivatives.Settlement;
using CdsFunctions.Domain.Derivatives.Trades;

namespace CdsFunctions.Domain.Derivatives;

/// <summary>The GCM settlement calculation, which ends the clearing day.</summary>
internal static class EveningCalculation
{
    public static StepResult Run(DerivativesBook book, Stamp stamp)
    {
        var today = stamp.Date;
        var (prices, notices) = SettlementPrices.Fix(book, today);
        book = book with { Prices = prices };
        book = Reconciliation.Run(book, stamp);
        book = GainsAndLosses.Settle(book, stamp);

        var margins = FuturesMargin.Of(book, RiskAccounts.Of(book, today)).ToList();
        book = book with { Margins = book.Margins.Append(stamp, margins) };
        book = DailySettlement.Summarise(book, stamp);
        book = book with { Positions = book.Positions.Close(today) };

        // Tomorrow's trades enter only now, so that tonight's reports do not see them.
        book = TradeEntry.BookEarlyTrades(book);

        var undeclared = book.Gcm.Reconciled.ItemsOn(today).Count(position => position.Client == GcmPosition.Balance);
        var summary =
            $"Margined {Wording.Count(margins.DistinctBy(margin => margin.RiskAccount).Count(), "risk account")}; "
            + $"the balance accounts hold {Wording.Count(undeclared, "position")}.";
        return new(book, summary, notices);
    }
}
