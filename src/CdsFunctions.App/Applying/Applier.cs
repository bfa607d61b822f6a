using System.Diagnostics;
using CdsFunctions.App.Cycle;
using CdsFunctions.App.Hosting;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Deliveries;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Operations;

namespace CdsFunctions.App.Applying;

/// <summary>
/// Makes one book follow the log. Every attempt starts from the book's last commit and its place in the log,
/// so work that runs twice commits once.
/// </summary>
public sealed class Applier(
    BookStore store,
    HouseLog log,
    OperatingState state,
    DeliveryReader reader,
    Rulebook rulebook,
    HouseClock clock
)
{
    private const int DeliveriesInCommit = 100;
    private const long BytesInCommit = 64 << 20;
    private const int ReadAhead = 3;

    private readonly Turnstile turnstile = new();

    /// <summary>The entries after the book's place and up to this one are known to be for the other book.</summary>
    private long passedOver;

    public BookStore Store => store;

    public bool IsBusy => turnstile.IsBusy;

    /// <summary>The stop that the book is waiting at, if any.</summary>
    public async Task<Stop?> StopAsync() =>
        await state.StopOfAsync(store.Name) is { } stop && !(await store.HeadAsync()).Place.Covers(stop.Entry)
            ? stop
            : null;

    /// <summary>The first step that is logged and not yet applied.</summary>
    public async Task<LogEntry?> NextStepAsync(LogEntry tail) =>
        await UnappliedAsync((await store.HeadAsync()).Place, tail)
            .FirstOrDefaultAsync(entry => entry.Step is not null);

    /// <summary>
    /// Applies deliveries until it meets a step, which it returns: only that step's activity may apply it.
    /// </summary>
    public Task<LogEntry?> ApplyDeliveriesAsync(LogEntry tail) =>
        turnstile.PassAsync(async () =>
        {
            while (true)
            {
                var head = await store.HeadAsync();
                var batch = await NextBatchAsync(head.Place, tail);
                if (batch is [{ Step: not null } step])
                {
                    if (await CorrectionAsync(head.Place, step, tail) is not { } correction)
                    {
                        return step;
                    }

                    var justBefore = step.At + TimeSpan.FromSeconds(-1);
                    await CommitAsync(
                        head,
                        [correction],
                        _ => justBefore,
                        head.Place with
                        {
                            Ahead = [.. head.Place.Ahead, correction.Sequence],
                        }
                    );
                }
                else if (batch is [.., var last])
                {
                    await CommitAsync(head, batch, entry => entry.At, head.Place.Through(last.Sequence));
                }
                else
                {
                    Interlocked.Exchange(ref passedOver, Math.Max(passedOver, tail.Sequence));
                    return (LogEntry?)null;
                }
            }
        });

    /// <summary>
    /// Applies the step that <see cref="ApplyDeliveriesAsync"/> stopped at. A step that does not balance throws.
    /// </summary>
    public Task ApplyStepAsync(LogEntry entry) =>
        turnstile.PassAsync(async () =>
        {
            var head = await store.HeadAsync();
            if (head.Place.Covers(entry.Sequence))
            {
                return;
            }

            // A sandbox's clock may have jumped far past the step, but its story is that each step ran on time.
            var started = clock.IsSandbox ? entry.At : await clock.NowAsync();
            var stopwatch = Stopwatch.StartNew();
            var id = entry.Step!.Value;
            var result = rulebook.Run(head.Root.Book, id.Name, new(id.Date, entry.At, entry.Sequence));
            result.Book.ProveBalanceSince(head.Root.Book);

            var finished = clock.IsSandbox ? started : started + stopwatch.Elapsed;
            var run = new StepRun(entry.At, started, finished, stopwatch.ElapsedMilliseconds, result.Summary);
            var root = head.Root with { Steps = head.Root.Steps.With(id, run), News = News.None };
            await store.TryCommitAsync(
                head,
                root.With(result.Book).WithAlerts(result.Notices),
                head.Place.Through(entry.Sequence)
            );
        });

    /// <summary>Deliveries that wait together share a commit.</summary>
    private async Task CommitAsync(Head head, List<LogEntry> batch, Func<LogEntry, Moment> timeOf, LogPlace place)
    {
        var root = head.Root with { News = News.None };
        var reading = new Queue<Task<Read>>();
        foreach (var (index, entry) in batch.Index())
        {
            foreach (var ahead in batch.Skip(index + reading.Count).Take(ReadAhead - reading.Count).ToList())
            {
                reading.Enqueue(reader.ReadAsync(ahead.Delivery!));
            }

            var judged = await reader.JudgeAsync(root.Book, entry, timeOf(entry), reading.Dequeue());
            root = root.With(judged.Book);
            root =
                entry.Delivery!.Channel != Channel.Book && DeliveryReader.BooksOf(entry.Delivery)[0] == store.Name
                    ? root.With(judged.Answer)
                    : root;
            root = judged.Alert is null ? root : root.WithAlerts([judged.Alert]);
        }

        await store.TryCommitAsync(head, root, place);
    }

    /// <summary>The deliveries up to the next step, or that step alone, or nothing.</summary>
    private async Task<List<LogEntry>> NextBatchAsync(LogPlace place, LogEntry tail)
    {
        List<LogEntry> batch = [];
        await foreach (var entry in UnappliedAsync(place, tail))
        {
            if (entry.Step is not null)
            {
                return batch is [] ? [entry] : batch;
            }

            batch.Add(entry);
            if (batch.Count == DeliveriesInCommit || batch.Sum(waiting => waiting.Delivery!.Bytes) >= BytesInCommit)
            {
                break;
            }
        }

        return batch;
    }

    private async Task<LogEntry?> CorrectionAsync(LogPlace place, LogEntry step, LogEntry tail) =>
        await UnappliedAsync(place, tail).FirstOrDefaultAsync(entry => entry.Delivery?.AheadOf == step.Sequence);

    private async IAsyncEnumerable<LogEntry> UnappliedAsync(LogPlace place, LogEntry tail)
    {
        for (
            var sequence = Math.Max(place.Entry, Interlocked.Read(ref passedOver)) + 1;
            sequence <= tail.Sequence;
            sequence++
        )
        {
            var entry = await log.ReadAsync(sequence);
            var isMine = entry.Step is { } step
                ? Step.Named(step.Name).Book == store.Name
                : entry.Delivery is { } delivery && DeliveryReader.BooksOf(delivery).Contains(store.Name);
            if (isMine && !place.Covers(sequence))
            {
                yield return entry;
            }
        }
    }
}
