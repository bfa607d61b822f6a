using CdsFunctions.Domain.Derivatives.Gcm;
using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Settlement;
using CdsFunctions.Formats.Kinds;

namespace CdsFunctions.Formats.Reports;

public static class DerivativesReports
{
    /// <summary>Shared by the position inquiry and MP51.</summary>
    public static readonly Layout<(AccountSeries Key, Holding Value)> Positions =
    [
        .. PositionColumns<(AccountSeries Key, Holding Value)>(row => row.Key),
        .. ContractColumns<(AccountSeries Key, Holding Value)>("", row => row.Value.Contracts),
    ];

    internal static readonly Report[] All =
    [
        new Report<(AccountSeries Key, Holding Value)>(
            "MP51",
            "Futures open positions",
            StepNames.CalculateGcm,
            (books, date) => books.Derivatives.Positions.AtClose.Find(date)?.Rows() ?? [],
            (_, row) => [row.Key.Account.Member],
            Positions
        ),
        new Report<(Envelope File, Comparison Row)>(
            "MP53",
            "GCM forecast balance account",
            StepNames.CalculateGcm,
            (books, date) => books.Derivatives.Gcm.Forecasts.On(date).SelectMany(RowsOf),
            (_, row) => [row.Row.Key.Account.Member],
            [
                ("file", row => row.File.File),
                .. PositionColumns<(Envelope File, Comparison Row)>(row => row.Row.Key),
                .. ContractColumns<(Envelope File, Comparison Row)>("book_", row => row.Row.Book),
                .. ContractColumns<(Envelope File, Comparison Row)>("declared_", row => row.Row.Declared),
                .. ContractColumns<(Envelope File, Comparison Row)>("balance_", row => row.Row.Balance),
                ("time", row => row.File.At),
            ]
        )
        {
            AnswersKind = DerivativesKinds.Gcm,
            RowsOfAnswer = (books, answer) =>
                books.Derivatives.Gcm.ForecastFor(answer.Envelope) is { } forecast ? RowsOf(forecast) : [],
        },
        new Report<GcmPosition>(
            "MP55",
            "GCM clients and balance account",
            StepNames.CalculateGcm,
            (books, date) => books.Derivatives.Gcm.Reconciled.ItemsOn(date),
            (_, row) => [row.Key.Account.Member],
            [
                ("member", row => row.Key.Account.Member),
                ("account", row => row.Key.Account.Name),
                ("risk_account", row => row.Client),
                ("series", row => row.Key.Series),
                .. ContractColumns<GcmPosition>("", row => row.Contracts),
                ("source", row => Cell.Word(row.Source)),
            ]
        ),
        new Report<MarginRequirement>(
            "MS06",
            "Margin by risk account and product",
            StepNames.CalculateGcm,
            (books, date) => books.Derivatives.Margins.ItemsOn(date).OrderBy(row => row.RiskAccount.Account),
            (_, row) => [row.RiskAccount.Account.Member],
            new()
            {
                { "member", row => row.RiskAccount.Account.Member },
                { "account", row => row.RiskAccount.Account.Name },
                { "risk_account", row => row.RiskAccount.Name },
                { "product", row => row.Product.Text },
                { "currency", row => row.Margin.Currency },
                { "scanning_risk", row => Cell.Exact(row.ScanningRisk) },
                { "spread_charge", row => Cell.Exact(row.SpreadCharge) },
                { "margin", row => row.Margin },
            }
        ),
        new Report<SettlementSummary>(
            "MS01",
            "Daily settlement summary",
            StepNames.CalculateGcm,
            (books, date) => books.Derivatives.Settlement.Summaries.ItemsOn(date),
            (_, row) => [row.Member],
            new()
            {
                { "member", row => row.Member },
                { "currency", row => row.Margin.Currency },
                { "gains_losses", row => row.GainsAndLosses },
                { "premiums", row => row.Premiums },
                { "margin", row => row.Margin },
                { "due", row => row.Due },
            }
        ),
    ];

    private static IEnumerable<(Envelope, Comparison)> RowsOf(Forecast forecast) =>
        forecast.Rows.Value.Select(row => (forecast.Envelope, row));

    private static Layout<T> PositionColumns<T>(Func<T, AccountSeries> key) =>
        new()
        {
            { "member", row => key(row).Account.Member },
            { "account", row => key(row).Account.Name },
            { "series", row => key(row).Series },
        };

    private static Layout<T> ContractColumns<T>(string prefix, Func<T, Contracts> contracts) =>
        new() { { $"{prefix}long", row => contracts(row).Longs }, { $"{prefix}short", row => contracts(row).Shorts } };
}
