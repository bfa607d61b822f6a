using CdsFunctions.Domain.Derivatives.Declarations;
using CdsFunctions.Formats.Kinds;
using static CdsFunctions.Formats.Reports.DerivativesReporting;

namespace CdsFunctions.Formats.Reports;

public static class GcmReports
{
    /// <summary>Shared by MP53 and the answer to a what-if.</summary>
    public static readonly Layout<ForecastRow> Forecast = new()
    {
        { KeyColumns, row => row.Comparison.Key },
        { ContractColumns("book_"), row => row.Comparison.Book },
        { ContractColumns("declared_"), row => row.Comparison.Declared },
        { ContractColumns("balance_"), row => row.Comparison.Balance },
        { "margin_cost", row => Cell.Maybe(row.Mismatch?.Cost) },
        { "currency", row => row.Mismatch?.Cost.Currency.ToString() },
        { "cure", row => row.Mismatch?.Cure(row.Comparison) },
        { "cure_long", row => row.Mismatch?.Declare.Longs },
        { "cure_short", row => row.Mismatch?.Declare.Shorts },
        { "transfer_quantity", row => row.Mismatch?.Transfer?.Quantity },
        { "transfer_side", row => row.Mismatch?.Transfer?.Side is { } side ? Cell.Word(side) : default },
        { "transfer_from", row => row.Mismatch?.Transfer?.Position.Account.Name },
        { "transfer_to", row => row.Mismatch?.Transfer?.To?.Name },
    };

    internal static readonly Report[] All =
    [
        OfMembers<(Envelope File, ForecastRow Row)>(
            "MP53",
            "GCM forecast balance account",
            (book, date) => book.Gcm.Forecasts.On(date).SelectMany(RowsOf),
            row => row.Row.Comparison.Key.Account.Member,
            new()
            {
                { "file", row => row.File.File },
                { Forecast, row => row.Row },
                { "time", row => row.File.At },
            }
        ) with
        {
            AnswersKind = DerivativesKinds.Gcm,
            RowsOfAnswer = (books, answer) =>
                books.Derivatives.Gcm.ForecastFor(answer.Envelope) is { } forecast ? RowsOf(forecast) : [],
        },
        new Report<GcmPosition>(
            "MP55",
            "GCM clients and balance account",
            StepNames.CalculateGcm,
            PositionsOf,
            (_, row) => [row.Key.Account.Member],
            new()
            {
                { RiskAccountColumns, row => new(row.Key.Account, row.Client) },
                { "series", row => row.Key.Series },
                { ContractColumns(), row => row.Contracts },
                { "source", row => Cell.Word(row.Source) },
            }
        ),
    ];

    private static IEnumerable<GcmPosition> PositionsOf(ReportSource books, DateOnly date) =>
        books
            .Derivatives.Gcm.Reconciled.ItemsOn(date)
            .Where(row => books.Viewer.ActsFor(row.Member))
            .SelectMany(row => row.Positions());

    private static IEnumerable<(Envelope, ForecastRow)> RowsOf(Forecast forecast) =>
        forecast.Rows.Value.Select(row => (forecast.Envelope, row));
}
