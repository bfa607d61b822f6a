using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Inbound;
using Microsoft.Extensions.DependencyInjection;

namespace CdsFunctions.App.Applying;

/// <summary>The two books' appliers, and what the books say as of their last commits.</summary>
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

    public long Batches => All.Sum(applier => applier.Batches);

    public Applier this[BookName name] => All[(int)name];

    /// <summary>
    /// Work that no one is waiting for calls this between its pieces, so that a step or a file has the machine and storage
    /// to itself. It waits only so long, and so is slowed but never starved.
    /// </summary>
    public async Task YieldToBusyBooksAsync()
    {
        for (var waits = 0; waits < MostWaits && All.Any(applier => applier.IsBusy); waits++)
        {
            await Task.Delay(Wait);
        }
    }

    public async Task<BookRoot> RootAsync(BookName name) => (await this[name].Store.HeadAsync()).Root;

    /// <summary>Puts the two books together for reports. The roots are in the order of <see cref="BookName"/>.</summary>
    public static ReportSource SourceOf(BookRoot[] roots) =>
        new((SecuritiesBook)roots[0].Book, (DerivativesBook)roots[1].Book, date =>
            roots
                .SelectMany(root => root.Answers.On(date))
                .Select(page => page.Value)
                .OrderBy(answer => answer.Envelope.Sequence)
        );

    public async Task<ReportSource> BooksAsync() =>
        SourceOf(await Task.WhenAll(Enum.GetValues<BookName>().Select(RootAsync)));

    /// <summary>Null until the delivery has been applied.</summary>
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
