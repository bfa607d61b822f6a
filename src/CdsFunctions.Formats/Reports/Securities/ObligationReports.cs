using static CdsFunctions.Formats.Reports.SecuritiesReporting;

namespace CdsFunctions.Formats.Reports;

/// <summary>What each ledger must settle, and what it has: positions, TFT trades and fixed income alike.</summary>
internal static class ObligationReports
{
    public static readonly Report<Obligation> Due = OfLedgers(
        "obligations",
        "What is due to settle, before batch net settlement",
        StepNames.ApplyEvents,
        (books, date) => Obligation.Due(books.Securities.After(StepNames.ApplyEvents, date), date, books.Shown()),
        due => due.Ledger,
        Obligation.Columns
    ) with
    {
        Subtotals = [new("ledger currency", "amount")],
    };

    public static readonly Report<SettledObligation> Settled = OfLedgers<SettledObligation>(
        "settlements",
        "Each settlement of an obligation, whole or in part",
        StepNames.Close,
        (books, date) => SettledObligation.On(books.Securities, date, books.Shown()).OrderBy(row => row.Context.Entry),
        row => row.Part.Ledger,
        new()
        {
            { "settlement_id", row => row.Id },
            { Obligation.Columns, row => row.Part },
            { "partial", row => Cell.Flag(row.IsPartial) },
            { "time", row => row.Context.At },
        }
    ) with
    {
        IsTradeLevel = true,
        Subtotals = [new("ledger currency", "amount")],
    };

    public static readonly Report[] All = [Due, Settled];
}
