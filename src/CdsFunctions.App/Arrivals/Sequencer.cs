using CdsFunctions.App.Applying;
using CdsFunctions.App.Cycle;
using CdsFunctions.App.Hosting;
using CdsFunctions.App.Monitoring;
using CdsFunctions.Formats.Files;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Pages;

namespace CdsFunctions.App.Arrivals;

/// <summary>
/// Merges the waiting inbound messages and the timetable's steps into the log, in order of time. Every trigger that
/// advances the house calls the sequencer, and the log's order is the same whichever trigger comes first.
/// </summary>
public sealed class Sequencer(
    HouseLog log,
    Submissions submissions,
    PageStore pages,
    Intake intake,
    HouseClock clock,
    InboundMessageProcessor processor,
    Appliers appliers,
    InterBookRelay relay
)
{
    private readonly AsyncLock asyncLock = new();

    /// <summary>Every upload that storage received before this moment has been taken in from the inboxes.</summary>
    private Moment swept;

    /// <summary>
    /// Logs every inbound message and step that can be logged now, and returns the last entry of the log.
    /// </summary>
    public Task<LogEntry> AdvanceAsync() =>
        asyncLock.RunAsync(async () =>
        {
            var now = await clock.NowAsync();
            while (true)
            {
                var (tail, more) = await LogWaitingAsync(now);
                if (!more)
                {
                    return tail;
                }
            }
        });

    /// <summary>Returns whether both books have applied the log, and no inter-book message is pending.</summary>
    public async Task<bool> IsIdleAsync()
    {
        var heads = await RelayMessagesAsync();
        return !(await submissions.WaitingAsync()).Exists(waiting => waiting.Message.Channel == Channel.Book)
            && await AreCaughtUpAsync(heads, await log.TailAsync());
    }

    /// <summary>
    /// Reads the waiting list once, and logs what it can. <c>More</c> is true if the list that was read is out of date,
    /// so that the caller must call again.
    /// </summary>
    private async Task<(LogEntry Tail, bool More)> LogWaitingAsync(Moment now)
    {
        var heads = await RelayMessagesAsync();
        var waiting = new Queue<Submission>(await submissions.WaitingAsync());
        var isWholeList = waiting.Count < Submissions.ReadAtOnce;
        var tail = await log.TailAsync();
        while (waiting.Count > 0 || isWholeList)
        {
            var step = log.StepsAfter(tail).First();
            var arrival =
                waiting.TryPeek(out var first) && first.Message.Received < step.Due ? waiting.Dequeue() : null;
            var cutOff = log.SharedDataAt(tail).LastCutOff(arrival?.Message.Received ?? step.Due);
            if (cutOff > tail.At && cutOff + clock.Grace > now)
            {
                return (tail, false);
            }

            // A sandbox needs no sweep here. It sweeps the inboxes before its clock moves, and gives the new time to
            // any upload that it finds later.
            if (cutOff > tail.At && cutOff > swept && !clock.IsSandbox)
            {
                await intake.SweepAsync();
                swept = now + -clock.Grace;
                return (tail, true);
            }

            if (arrival is null && !await AreCaughtUpAsync(heads, tail))
            {
                return (tail, false);
            }

            if (await (arrival is null ? TryLogAsync(tail, step) : TryLogAsync(tail, arrival)) is not { } newTail)
            {
                return (tail, true);
            }

            tail = newTail;
        }

        return (tail, true);
    }

    private Task<BookHead[]> RelayMessagesAsync() => Task.WhenAll(Enum.GetValues<BookName>().Select(relay.RelayAsync));

    /// <summary>
    /// Returns whether both books have applied the log. A step is logged only when both books have applied everything
    /// before it and no inter-book message is pending, so the step's position in the log does not depend on which
    /// worker was quicker. A stopped book does not hold up the other book.
    /// </summary>
    private async Task<bool> AreCaughtUpAsync(BookHead[] heads, LogEntry tail) =>
        (
            await Task.WhenAll(appliers.All.Zip(heads, (applier, head) => applier.IsCaughtUpAsync(head.Position, tail)))
        ).All(isLevel => isLevel);

    private async Task<LogEntry?> TryLogAsync(LogEntry tail, DueStep step)
    {
        var entry = tail.Next(step.Due) with { LastStep = new(step.Id, step.Due, tail.Sequence + 1) };
        return await log.TryAppendAsync(tail, entry) ? entry : null;
    }

    private async Task<LogEntry?> TryLogAsync(LogEntry tail, Submission arrival)
    {
        var (entry, began) = (tail, DateTimeOffset.UtcNow);
        if (!await log.HasAsync(arrival.Message.Id, tail))
        {
            entry = await WithSharedDataAsync(tail.Next(arrival.Message.Received) with { Submission = arrival });
            if (!await log.TryAppendAsync(tail, entry))
            {
                return null;
            }

            Tracing.Logged(arrival.Message, began, entry.Sequence);
        }

        await submissions.StopWaitingAsync(arrival);
        return entry;
    }

    /// <summary>
    /// Returns the entry with the shared reference data that results from the entry's file. The timetable therefore
    /// follows new settings and holidays at once, by the same rules that the books will later apply to the file.
    /// </summary>
    private async Task<LogEntry> WithSharedDataAsync(LogEntry entry)
    {
        if (FileKinds.Find(entry.Message!.Kind) is not { Options.ChangesSharedData: true })
        {
            return entry;
        }

        var book = Book.Empty(BookName.Securities).WithSharedData(log.SharedDataAt(entry));
        var applied = await processor.ApplyAsync(book, entry, entry.At, processor.ReadAsync(entry.Message));
        return applied.Book == book
            ? entry
            : entry with
            {
                SharedData = await pages.SaveAsync(applied.Book.SharedData),
            };
    }
}
