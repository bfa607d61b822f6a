using CdsFunctions.Domain.Securities.Ledgers.Funds;
using CdsFunctions.Domain.Securities.Positions;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>
/// Extraction: the run that selects the continuous net settlement (CNS) trades that are due, and novates them. Novation
/// replaces a trade with two obligations, one between the buyer and the house and one between the seller and the house.
/// Each trade is marked to the run's price, and netted into value-dated positions.
/// </summary>
/// <remarks>
/// For example, if a ledger bought 300 shares at 10.00 and the run's price is 10.10, the ledger is credited 30.00 and
/// its position grows by 300. Positions must be marked before the extraction, so that nothing is marked twice. Source:
/// CDS Trade and Settlement Procedures, section 7.4.1.
/// </remarks>
internal static class Extraction
{
    /// <summary>
    /// Runs one extraction. A trade that is due but is not allowed in CNS becomes a trade-for-trade trade. A trade that
    /// is not due yet, or whose security has no price, waits for a later extraction.
    /// </summary>
    public static StepOutcome<SecuritiesBook> Run(SecuritiesBook book, PostingContext context, Netter netter)
    {
        var sets = book.Novation.Waiting.Values().ToList();
        var sheet = new Page<MarkSheet>(MarkSheet.Of(book, sets.Select(set => set.Batch.Value), context.Date));
        var batches = sets.SelectInParallel(new ExtractionFilter(book, sheet.Value, context.Date).Sort);
        var job = NettingJob.Of(sheet, [.. batches.Select(batch => batch.Novated).Where(set => set.Count > 0)]);
        var exceptions = batches.SelectMany(batch => batch.Exceptions).ToList();
        var converted = exceptions
            .Where(excepted => excepted.Reason != ExceptionReason.NoPrice)
            .SelectMany(excepted => excepted.Trades.Trades())
            .ToList();

        var waiting = book.Novation.Waiting.Edit();
        foreach (var batch in batches)
        {
            waiting.SetOrRemove(batch.Waiting.Count == 0, batch.Batch, batch.Waiting);
        }

        var desk = new NovationRegister(
            waiting.ToTable(),
            book.Novation.Novations.Append(context, job.Sets.Select(set => new Novated(set, sheet))),
            book.Novation.Exceptions.Append(context, exceptions)
        );
        var unpriced = exceptions.Sum(excepted => (long)excepted.Trades.Count) - converted.Count;
        return new(
            (job.Count == 0 ? book : NetIn(book, job, netter(job), context)) with
            {
                Novation = desk,
                Tft = book.Tft.Add(converted),
            },
            $"Novated {Wording.Count(job.Count, "trade")}. Not novated: "
                + $"{converted.Count} changed to trade-for-trade, and {unpriced} had no price."
        );
    }

    private static SecuritiesBook NetIn(SecuritiesBook book, NettingJob job, NettingResult nets, PostingContext context)
    {
        var positions = new PositionEditor(book.Positions, nets.Positions.Count);
        foreach (var (key, quantity, price) in job.PositionsIn(nets))
        {
            positions.Add(key, quantity, price, Activity.NT, context.Date);
        }

        return book with
        {
            Positions = positions.ToPositions(context),
            Funds = book.Funds.PostMarks(context, FundsReason.TradeMarks, job.MarksIn(nets)),
        };
    }
}
