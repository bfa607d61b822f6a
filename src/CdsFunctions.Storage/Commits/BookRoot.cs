using MemoryPack;

namespace CdsFunctions.Storage.Commits;

/// <param name="Milliseconds">Real time, which a sandbox clock does not show.</param>
[MemoryPackable]
public sealed partial record StepRun(Moment Due, Moment Started, Moment Finished, long Milliseconds, string Summary);

/// <summary>What one commit added, for those who must be told.</summary>
[MemoryPackable]
public sealed partial record News(Filing[] Answers, string[] Alerts)
{
    public static readonly News None = new([], []);
}

/// <summary>All that a commit points to: the book, and the record of the work that made it.</summary>
/// <param name="Answers">By calendar date of receipt, and log entry.</param>
[MemoryPackable]
public sealed partial record BookRoot(
    IBook Book,
    Table<Filing, Page<Answer>> Answers,
    Table<StepId, StepRun> Steps,
    News News
)
{
    public BookRoot With(Answer answer)
    {
        var filing = new Filing(answer.Received.Date, answer.Envelope.Sequence);
        return this with
        {
            Answers = Answers.With(filing, new(answer)),
            News = News with { Answers = [.. News.Answers, filing] },
        };
    }

    public BookRoot WithAlerts(IEnumerable<string> alerts) =>
        this with
        {
            News = News with { Alerts = [.. News.Alerts, .. alerts] },
        };
}
