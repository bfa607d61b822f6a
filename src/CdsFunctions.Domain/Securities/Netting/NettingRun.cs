using CdsFunctions.Domain.Securities.Positions.Marks;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>One run of continuous net settlement, up to but not including settlement.</summary>
internal static class NettingRun
{
    /// <summary>Marks positions, then extracts and nets trades, then rolls the positions that are due.</summary>
    public static StepOutcome<SecuritiesBook> Run(SecuritiesBook book, PostingContext context, Netter netter) =>
        PositionMarks
            .Mark(book, context)
            .Then(marked => Extraction.Run(marked, context, netter))
            .Then(netted => ValueDateRoll.Roll(netted, context));
}
