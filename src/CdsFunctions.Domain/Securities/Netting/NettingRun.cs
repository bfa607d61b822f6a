using CdsFunctions.Domain.Securities.Positions.Marks;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>One run of continuous net settlement, which does everything that comes before settlement itself.</summary>
/// <remarks>Source: CDS Trade and Settlement Procedures, section 7.5.3.</remarks>
internal static class NettingRun
{
    /// <summary>
    /// Marks the existing positions, then novates and nets the trades that are due, and then rolls the value-dated
    /// positions that are due into outstanding positions.
    /// </summary>
    public static StepOutcome<SecuritiesBook> Run(SecuritiesBook book, PostingContext context, Netter netter) =>
        PositionMarks
            .Mark(book, context)
            .Then(marked => Extraction.Run(marked, context, netter))
            .Then(netted => ValueDateRoll.Roll(netted, context));
}
