using CdsFunctions.Domain.Derivatives.Deliveries;
using CdsFunctions.Domain.Derivatives.Exercise;
using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Formats.Reports;
using static CdsFunctions.Formats.Derivatives.DerivativesReporting;

namespace CdsFunctions.Formats.Derivatives.Exercise;

/// <summary>
/// Reports on exercises, tenders, assignments and expiries. An assignment chooses which accounts must take the other
/// side of an exercise or a tender. An expiry is reported under its own date.
/// </summary>
internal static class ExerciseReports
{
    private static readonly Func<Series, bool> OnFutures = series => series.Future is not null;

    public static readonly Report FifoDeclarations = OfPositions<FifoComparison>(
        "MP60",
        "FIFO declarations against open positions",
        Futures,
        (book, date) => book.Exercises.FifoCompared.ItemsOn(date),
        row => row.Key,
        new()
        {
            { "long", row => row.Item.Longs },
            { "declared_long", row => row.Item.Declared },
            { "difference", row => row.Item.Longs - row.Item.Declared },
            { "ages_from", row => row.Item.Declared == row.Item.Longs ? "declaration" : "book" },
        },
        StepNames.Assign
    );

    public static readonly Report OptionAssignments = Assignments(
        "MT02",
        "Options exercised and assigned",
        Options,
        "exercised"
    );

    public static readonly Report FuturesOptionAssignments = Assignments(
        "MT92",
        "Options on futures exercised and assigned",
        OnFutures,
        "exercised"
    );

    public static readonly Report FuturesTenders = Assignments(
        "MT52",
        "Futures tenders and assignments",
        series => series.IsDeliverableFuture,
        "tendered",
        DeliverySource.OtherFuture
    );

    public static readonly Report ShareFuturesTenders = Assignments(
        "MT60",
        "Share futures tenders and assignments",
        series => series.IsDeliverableFuture,
        "tendered",
        DeliverySource.ShareFuture
    );

    public static readonly Report ExpiringOptions = Expiring("MX01", "Expiring options", Options);

    public static readonly Report ExpiringFuturesOptions = Expiring("MX11", "Expiring options on futures", OnFutures);

    public static readonly Report OptionDifferences = Differences(
        "MX03",
        "Differences from automatic exercise, for options",
        Options
    );

    public static readonly Report FuturesOptionDifferences = Differences(
        "MX13",
        "Differences from automatic exercise, for options on futures",
        OnFutures
    );

    public static readonly Report ExpiredOptions = Expired("MP11", "Expired options positions", Options);

    public static readonly Report ExpiredFuturesOptions = Expired(
        "MP12",
        "Expired positions in options on futures",
        OnFutures
    );

    private static Report<PositionRow<ExerciseResult>> OfResults(
        string code,
        string title,
        Func<Series, bool> wanted,
        Func<DerivativesBook, ExerciseResult, bool> shown,
        Layout<PositionRow<ExerciseResult>> layout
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

    /// <summary>
    /// Declares a report of expiring options. It is published with the evening margin calculation, in time for members
    /// to send contrary instructions.
    /// </summary>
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
}
