namespace CdsFunctions.Domain.Books;

/// <param name="Summary">What the step did, in a sentence.</param>
/// <param name="Notices">What the operator must be told.</param>
public sealed record StepResult(IBook Book, string Summary, IReadOnlyList<string> Notices);
