using CdsFunctions.Domain.Derivatives.Deliveries;
using CdsFunctions.Domain.Derivatives.Exercise;
using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Securities.Capture;
using static CdsFunctions.Formats.Reports.DerivativesReporting;

namespace CdsFunctions.Formats.Reports;

/// <summary>Exercise, expiry and delivery. An expiry is filed under its own date.</summary>
internal static class ExerciseReports
{
    private static readonly Func<Series, bool> OnFutures = series => series.Future is not null;

    public static readonly Report[] All =
    [
        Assignments("MT02", "Options exercised and assigned", Options, "exercised"),
        Assignments("MT92", "Options on futures exercised and assigned", OnFutures, "exercised"),
        Assignments(
            "MT52",
            "Futures tenders and assignments",
            series => series.IsDeliverableFuture,
            "tendered",
            DeliverySource.OtherFuture
        ),
        Assignments(
            "MT60",
            "Share futures tenders and assignments",
            series => series.IsDeliverableFuture,
            "tendered",
            DeliverySource.ShareFuture
        ),
        Expiring("MX01", "Expiring options", Options),
        Expiring("MX11", "Expiring options on futures", OnFutures),
        Differences("MX03", "Differences from automatic exercise, for options", Options),
        Differences("MX13", "Differences from automatic exercise, for options on futures", OnFutures),
        Expired("MP11", "Expired options positions", Options),
        Expired("MP12", "Expired positions in options on futures", OnFutures),
        Unsettled("MD01", "Unsettled deliveries on options", DeliverySource.Option),
        Unsettled("MD51", "Unsettled deliveries on futures", DeliverySource.OtherFuture),
        Unsettled("MD52", "Unsettled deliveries on share futures", DeliverySource.ShareFuture),
    ];

    private static Report<OnPosition<ExerciseResult>> OfResults(
        string code,
        string title,
        Func<Series, bool> wanted,
        Func<DerivativesBook, ExerciseResult, bool> shown,
        Layout<OnPosition<ExerciseResult>> layout
    ) =>
        OfPositions(
            code,
            title,
            wanted,
            (book, date) => book.Exercises.Results.ItemsOn(date).Where(result => shown(book, result)),
            result => result.Key,
            layout,
            StepNames.Expire
        );

    private static Report Assignments(
        string code,
        string title,
        Func<Series, bool> wanted,
        string taken,
        DeliverySource? source = null
    ) =>
        OfResults(
            code,
            title,
            wanted,
            (book, result) =>
                result.Taken + result.Assigned > 0
                && (source is null || source == DeliveryObligation.SourceOf(book, result.Key.Series)),
            new()
            {
                { SeriesColumns, row => row.Series },
                { "at_expiry", row => Cell.Flag(row.Item.AtExpiry) },
                { taken, row => row.Item.Taken },
                { "assigned", row => row.Item.Assigned },
                { source is null ? "underlying_price" : "price", row => row.Item.Price },
                { "currency", row => row.Item.Value.Currency },
                { "amount", row => row.Item.Value },
            }
        ) with
        {
            FirstAfter = StepNames.Assign,
            Subtotals = [new("member series currency", $"{taken} assigned amount")],
        };

    /// <summary>It is out with the calculation, in time for contrary instructions.</summary>
    private static Report Expiring(string code, string title, Func<Series, bool> wanted) =>
        OfPositions<(AccountSeries Key, Contracts Held, OptionRisk Risk)>(
            code,
            title,
            wanted,
            (book, date) =>
                book
                    .Margins.Arrays.ItemsOn(date)
                    .Where(array =>
                        array.Option is not null
                        && book.ListingOn(date).Series[array.Series].ExpiresBy(date, book.SharedData.Calendar)
                    )
                    .Join(
                        book.AtClose(date).Positions.Open.Rows(),
                        array => array.Series,
                        row => row.Key.Series,
                        (array, row) => (row.Key, row.Value.Contracts, array.Option!)
                    ),
            row => row.Key,
            new()
            {
                { SeriesColumns, row => row.Series },
                { ContractColumns(), row => row.Item.Held },
                { "underlying_price", row => row.Item.Risk.Underlying },
                { "in_the_money", row => new Price(row.Series.InTheMoney(row.Item.Risk.Underlying)) },
                {
                    "automatic_exercise",
                    row => row.Series.IsExercisedAutomatically(row.Item.Risk.Underlying) ? row.Item.Held.Longs : 0
                },
            }
        );

    private static Report Differences(string code, string title, Func<Series, bool> wanted) =>
        OfResults(
            code,
            title,
            wanted,
            (_, result) => result.AtExpiry && result.Taken != result.Automatic,
            new()
            {
                { "long", row => row.Item.Held.Longs },
                { "automatic_exercise", row => row.Item.Automatic },
                { "exercised", row => row.Item.Taken },
                { "difference", row => row.Item.Taken - row.Item.Automatic },
            }
        );

    private static Report Expired(string code, string title, Func<Series, bool> wanted) =>
        OfResults(
            code,
            title,
            wanted,
            (_, result) => result.AtExpiry && result.Held != new Contracts(result.Taken, result.Assigned),
            new()
            {
                { SeriesColumns, row => row.Series },
                { ContractColumns(), row => row.Item.Held - new Contracts(row.Item.Taken, row.Item.Assigned) },
            }
        );

    /// <summary>After the day's expiry. Until then, as they stand.</summary>
    private static Report Unsettled(string code, string title, DeliverySource source) =>
        OfMembers<(DeliveryObligation Delivery, int Units)>(
            code,
            title,
            (book, date) =>
                (
                    book.Deliveries.AtClose.Find(date)
                    ?? (book.IsOpen(date) || book.Prices.FixedOn == date ? book.Deliveries.Open : new())
                )
                    .Values()
                    .Where(delivery => delivery.Source == source)
                    .Select(delivery => (delivery, book.Underlyings.UnitsOf(delivery.Isin))),
            row => row.Delivery.Position.Account.Member,
            new()
            {
                { KeyColumns, row => row.Delivery.Position },
                { "delivery", row => row.Delivery.Number },
                { "side", row => row.Delivery.MemberDelivers ? "deliver" : "receive" },
                { "contracts", row => row.Delivery.Contracts },
                { "isin", row => row.Delivery.Isin },
                { "quantity", row => row.Delivery.Units * row.Units },
                { "price", row => row.Delivery.Price },
                { "currency", row => row.Delivery.Amount.Currency },
                { "amount", row => row.Delivery.Amount },
                { "assigned", row => row.Delivery.Assigned },
                { "value_date", row => row.Delivery.ValueDate },
                { "ledger", row => row.Delivery.Ledger?.ToString() },
                { "opposite_ledger", _ => LedgerId.Derivatives },
                {
                    "trade_id",
                    row => row.Delivery.Ledger is null ? null : DerivativeDeliveries.TradeIdOf(row.Delivery.Number)
                },
            },
            StepNames.Expire
        ) with
        {
            FirstAfter = StepNames.Assign,
        };
}
