namespace CdsFunctions.Domain.Cycle;

/// <summary>
/// The book after one action of a step, a sentence on what the action did, and what the operator must be told.
/// </summary>
internal sealed record Worked<TBook>(TBook Book, string Summary, params IReadOnlyList<string> Notices)
{
    public Worked<TBook> Then(Func<TBook, Worked<TBook>> action)
    {
        var next = action(Book);
        return new(next.Book, $"{Summary} {next.Summary}".Trim(), [.. Notices, .. next.Notices]);
    }
}
