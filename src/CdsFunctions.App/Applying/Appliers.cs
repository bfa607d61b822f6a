using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Inbound;
using Microsoft.Extensions.DependencyInjection;

namespace CdsFunctions.App.Applying;

/// <summary>Holds the applier of each book, and reads the books as of their last commits.</summary>
public sealed class Appliers(IServiceProvider services)
{
    private const int MostWaits = 10;

    private static readonly TimeSpan Wait = TimeSpan.FromMilliseconds(50);

    public IReadOnlyList<Applier> All { get; } =
    [
        .. Enum.GetValues<BookName>()
            .Select(name =>
                ActivatorUtilities.CreateInstance<Applier>(
                    services,
                    ActivatorUtilities.CreateInstance<BookStore>(services, name)
                )
            ),
    ];

    /// <summary>The number of batches of inbound messages that this process has applied to both books.</summary>
    public long Batches => All.Sum(applier => applier.Batches);

    public Applier this[BookName name] => All[(int)name];

    /// <summary>
    /// Waits while either book is being changed. Background work calls this method between its pieces, so that a step
    /// or a file does not compete with it for the processor and storage. The wait has a limit, so the background work
    /// is slowed but never starved.
    /// </summary>
    public async Task YieldToBusyBooksAsync()
    {
        for (var waits = 0; waits < MostWaits && All.Any(applier => applier.IsBusy); waits++)
        {
            await Task.Delay(Wait);
        }
    }

    /// <summary>Returns the root of a book's last commit.</summary>
    public async Task<BookRoot> RootAsync(BookName name) => (await this[name].Store.HeadAsync()).Root;

    /// <summary>
    /// Puts the two books together for reports. The roots are in the order of <see cref="BookName"/>.
    /// </summary>
    public static ReportSource SourceOf(BookRoot[] roots) =>
        new((SecuritiesBook)roots[0].Book, (DerivativesBook)roots[1].Book, date =>
            roots
                .SelectMany(root => root.Answers.On(date))
                .Select(page => page.Value)
                .OrderBy(answer => answer.Envelope.Sequence)
        );

    /// <summary>Returns both books as of their last commits.</summary>
    public async Task<ReportSource> BooksAsync() =>
        SourceOf(await Task.WhenAll(Enum.GetValues<BookName>().Select(RootAsync)));

    /// <summary>Returns the answer to a submission, or null until its inbound message has been applied.</summary>
    public async Task<Answer?> AnswerToAsync(Submission submission)
    {
        var inbound = submission.Message;
        return submission.Entry is { } entry
            ? (await RootAsync(InboundMessageProcessor.BooksOf(inbound)[0]))
                .Answers.Find(new(inbound.Received.Date, entry))
                ?.Value
            : null;
    }
}
