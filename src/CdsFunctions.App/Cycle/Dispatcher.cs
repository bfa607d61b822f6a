using CdsFunctions.App.Applying;
using CdsFunctions.App.Arrivals;
using CdsFunctions.App.Defaults;
using CdsFunctions.App.DistributedWork;
using CdsFunctions.App.Publishing;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Log;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Cycle;

/// <summary>
/// Advances the house as far as it can go now. The dispatcher logs what is waiting, applies inbound messages, publishes
/// their answers, and wakes a day's orchestration if a step is next.
/// </summary>
public sealed class Dispatcher(
    Sequencer sequencer,
    Appliers appliers,
    AnswerPublisher publisher,
    DayOrchestrationStarter starter,
    DefaultMoves defaults,
    Submissions submissions,
    DistributedWorkClientFactory workClients
)
{
    private static readonly TimeSpan Poll = TimeSpan.FromMilliseconds(250);

    /// <summary>Logs, applies and publishes once, and wakes the orchestrations that have work.</summary>
    /// <param name="only">
    /// The books to advance, or null for both. Naming one book means that a declaration need not wait for a million
    /// trades in the other book.
    /// </param>
    /// <returns>The last entry of the log, and whether a logged step is still to run.</returns>
    public async Task<(LogEntry Tail, bool StepsToRun)> PumpAsync(
        DurableTaskClient client,
        IEnumerable<BookName>? only = null
    )
    {
        var (tail, workClient) = (await sequencer.AdvanceAsync(), workClients.Create(client));
        if (workClient is not null)
        {
            await appliers[BookName.Securities].StartReadingAsync(tail, workClient);
        }

        await Task.WhenAll(
            (only ?? Enum.GetValues<BookName>()).Select(async book =>
            {
                await appliers[book].ApplyMessagesAsync(tail, workClient);
                await publisher.PublishAsync(book);
            })
        );
        await defaults.WakeAsync(client);
        return (tail, await starter.WakeAsync(client, tail));
    }

    /// <summary>
    /// Advances the house until an inbound message has its answer. Returns null if the message's book is stopped, or if
    /// the caller cancels the wait.
    /// </summary>
    public async Task<Answer?> AnswerAsync(InboundMessage inbound, DurableTaskClient client, CancellationToken giveUp)
    {
        var books = InboundMessageProcessor.BooksOf(inbound);
        while (true)
        {
            await PumpAsync(client, books);
            var answer = await appliers.AnswerToAsync((await submissions.FindAsync(inbound.Id))!);
            if (
                answer is not null
                || giveUp.IsCancellationRequested
                || (inbound.AheadOf is null && await appliers[books[0]].FindStopAsync() is not null)
            )
            {
                await UntilDefaultsAreIdleAsync(client, giveUp);
                return answer;
            }

            await Task.Delay(Poll, CancellationToken.None);
        }
    }

    /// <summary>
    /// Advances the house until no default can make a move. A sender who supplied what a default was waiting for
    /// therefore sees the result.
    /// </summary>
    public async Task UntilDefaultsAreIdleAsync(DurableTaskClient client, CancellationToken giveUp)
    {
        while (!giveUp.IsCancellationRequested && await defaults.WakeAsync(client))
        {
            await Task.Delay(Poll, CancellationToken.None);
            await PumpAsync(client);
        }
    }
}
