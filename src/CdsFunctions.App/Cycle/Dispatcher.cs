using CdsFunctions.App.Applying;
using CdsFunctions.App.Arrivals;
using CdsFunctions.App.Defaults;
using CdsFunctions.App.DistributedWork;
using CdsFunctions.App.Publishing;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Log;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Cycle;

/// <summary>Moves everything on as far as it can go: log, apply, publish, and wake the day if a step is next.</summary>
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

    /// <param name="only">The books to move, so that a declaration need not wait for a million trades.</param>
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
    /// Works until a delivery has its answer. Null if its book is stopped, or the caller stops waiting.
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
                || (inbound.AheadOf is null && await appliers[books[0]].StopAsync() is not null)
            )
            {
                await UntilDefaultsAreIdleAsync(client, giveUp);
                return answer;
            }

            await Task.Delay(Poll, CancellationToken.None);
        }
    }

    /// <summary>
    /// Works until no default can move on, so that whoever sent what one was waiting for sees the result.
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
