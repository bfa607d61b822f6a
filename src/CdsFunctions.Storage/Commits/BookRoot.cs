using MemoryPack;

namespace CdsFunctions.Storage.Commits;

/// <summary>All that a commit points to: the book, and the record of the work that made it.</summary>
/// <param name="Answers">By calendar date of receipt, and log entry.</param>
[MemoryPackable]
public sealed partial record BookRoot(
    IBook Book,
    Table<JournalKey, Page<Answer>> Answers,
    Table<StepId, StepRun> Steps,
    CommitNotifications Notifications
)
{
    public BookRoot With(IBook book) =>
        this with
        {
            Book = book,
            Notifications = Notifications with
            {
                Alerts = [.. Notifications.Alerts, .. book.Alerts.Since(Book.Alerts).Select(row => row.Item)],
                InterBookMessages =
                    Notifications.InterBookMessages + book.InterBookMessages.Count - Book.InterBookMessages.Count,
                Notices = Notifications.Notices + book.Notices.Count - Book.Notices.Count,
            },
        };

    public BookRoot With(Answer answer)
    {
        var answerKey = new JournalKey(answer.Received.Date, answer.Envelope.Sequence);
        return this with
        {
            Answers = Answers.With(answerKey, new(answer)),
            Notifications = Notifications with { Answers = [.. Notifications.Answers, answerKey] },
        };
    }

    public BookRoot WithAlerts(IEnumerable<string> alerts) =>
        this with
        {
            Notifications = Notifications with { Alerts = [.. Notifications.Alerts, .. alerts] },
        };
}
