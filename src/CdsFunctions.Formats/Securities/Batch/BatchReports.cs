using CdsFunctions.Domain.Securities.Batch;
using CdsFunctions.Formats.Reports;

namespace CdsFunctions.Formats.Securities.Batch;

/// <summary>
/// The operator's report on batch net settlement (BNS), which is the nightly run that settles many items together and
/// checks only each ledger's net result.
/// </summary>
internal static class BatchReports
{
    public static readonly Report ValueSettled = new Report<BatchResult>(
        "bns",
        "Value settled in batch, in CAD, beside its upper bound",
        StepNames.SettleInBatch,
        Readers.Operator,
        (books, date) => books.Securities.Batches.ItemsOn(date),
        (_, _) => [],
        new()
        {
            { "rank", result => Cell.Word(result.Rank) },
            { "value_due", result => result.Due },
            { "value_settled", result => result.Settled },
            { "upper_bound", result => result.Bound },
        }
    );
}
