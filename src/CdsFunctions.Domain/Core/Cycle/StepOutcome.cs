namespace CdsFunctions.Domain.Core.Cycle;

/// <summary>
/// The book after one action of a step, a sentence on what the action did, and what the operator must be told.
/// </summary>
internal sealed record StepOutcome<TBook>(TBook Book, string Summary, params IReadOnlyList<string> Notices)
{
    public StepOutcome<TBook> Then(Func<TBook, StepOutcome<TBook>> action)
    {
        var next = action(Book);
        return new(next.Book, $"{Summary} {next.Summary}".Trim(), [.. Notices, .. next.Notices]);
    }
}
