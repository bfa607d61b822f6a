namespace CdsFunctions.Formats.Reports;

/// <summary>Everything that a report may draw on.</summary>
/// <param name="AnswersOn">The answers to what was received on a calendar date.</param>
public sealed record ReportSource(
    SecuritiesBook Securities,
    DerivativesBook Derivatives,
    Func<DateOnly, IEnumerable<Answer>> AnswersOn
)
{
    /// <summary>
    /// Whom the rows are for. A large report may skip others' rows early, to save work. Its audience alone decides who sees what.
    /// </summary>
    internal PartyId Viewer { get; init; } = PartyId.House;
}
