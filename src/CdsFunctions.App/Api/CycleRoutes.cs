using CdsFunctions.App.Applying;
using CdsFunctions.App.Cycle;
using CdsFunctions.Domain.Securities;
using CdsFunctions.Domain.Securities.Batch;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Commits;
using CdsFunctions.Storage.Deliveries;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Operations;
using Microsoft.AspNetCore.Http;
using Microsoft.Azure.Functions.Worker;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.App.Api;

public sealed class CycleRoutes(
    Gate gate,
    Appliers appliers,
    HouseLog log,
    HouseClock clock,
    OperatingState state,
    Sandbox sandbox,
    Archive archive
)
{
    // The clock never goes back, so a slip in the year must not be obeyed.
    private static readonly TimeSpan LongestMove = TimeSpan.FromDays(366);
    private static readonly TimeSpan LongestProbe = TimeSpan.FromSeconds(10);

    private static readonly Layout<StepStatus> Steps = new()
    {
        { "book", status => status.Step.Step.Book.Text() },
        { "step", status => status.Step.Id.Name },
        { "due", status => status.Step.Due },
        { "started", status => status.Run?.Started.ToString() },
        { "finished", status => status.Run?.Finished.ToString() },
        { "milliseconds", status => status.Run?.Milliseconds },
        { "result", status => status.Result },
        { "detail", status => status.Detail },
        { "value_settled", status => status.Total(rank => rank.Settled) },
        { "upper_bound", status => status.Total(rank => rank.Bound) },
    };

    [Function("get-cycle")]
    public Task<IResult> GetCycleAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "cycle/{date}")] HttpRequest request,
        string date
    ) => gate.ForPartyAsync(request, caller => ShowAsync(Parameters.Read("date", date, Fields.Date), caller));

    [Function("post-retry")]
    public Task<IResult> RetryAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = Gate.Root + "cycle/{date}/{step}/retry")]
            HttpRequest request,
        string date,
        string step,
        [DurableClient] DurableTaskClient client
    ) =>
        gate.ForOperatorAsync(request, async () =>
        {
            var id = new StepId(Parameters.Read("date", date, Fields.Date), step);
            if (!(await StopsAsync()).Exists(stop => stop.Step == id))
            {
                throw ProblemException.Conflict(
                    "NOT_STOPPED",
                    "No book is stopped at that step.",
                    "GET health names the step, if there is one."
                );
            }

            var (book, now) = (Step.Named(step).Book, await clock.NowAsync());
            await log.NoteAsync($"Ran {id} again", now);
            await state.ResumeAsync(book);
            await DayWaker.WakeDayAsync(client, book, id.Date);
            await (
                clock.IsSandbox
                    ? sandbox.CatchUpAsync(now, client, request.HttpContext.RequestAborted)
                    : Task.CompletedTask
            );
            return await ShowAsync(id.Date, PartyId.House);
        });

    [Function("post-clock")]
    public Task<IResult> MoveClockAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "post", Route = Gate.Root + "clock")] HttpRequest request,
        [DurableClient] DurableTaskClient client
    ) =>
        gate.ForOperatorAsync(request, async () =>
        {
            var body = await Parameters.InBodyAsync(request);
            var to = body.Required("to", Fields.Time);
            body.RefuseOthers();
            if (!clock.IsSandbox)
            {
                throw ProblemException.Conflict(
                    "NOT_SANDBOX",
                    "This house runs on the real clock.",
                    "Start a sandbox with cds serve --clock."
                );
            }

            var now = await clock.NowAsync();
            if (
                to - now > LongestMove
                || !await sandbox.TryMoveAsync(to, client, request.HttpContext.RequestAborted)
            )
            {
                throw ProblemException.Conflict(
                    "BAD_MOVE",
                    $"The clock is at {now}.",
                    "Move it forward, by at most a year at a time."
                );
            }

            return await HealthAsync();
        });

    [Function("get-health")]
    public Task<IResult> GetHealthAsync(
        [HttpTrigger(AuthorizationLevel.Anonymous, "get", Route = Gate.Root + "health")] HttpRequest request
    ) =>
        gate.ForAnyoneAsync(request, async () =>
        {
            await Task.WhenAll(
                ProbeAsync("Table", log.TailAsync()),
                ProbeAsync("Blob", archive.HasAsync("health"))
            );
            return await HealthAsync();
        });

    /// <summary>Anyone may ask, so the cause is given without any address.</summary>
    private static async Task ProbeAsync(string service, Task probe)
    {
        try
        {
            await probe.WaitAsync(LongestProbe);
        }
        catch (Exception failure) when (failure is TimeoutException || StorageAccount.IsOutage(failure))
        {
            var cause = failure.GetBaseException() switch
            {
                Azure.RequestFailedException { Status: > 0 } refused => $"answers {refused.Status} {refused.ErrorCode}",
                UnusableStoreException => "holds what this version cannot open",
                TimeoutException => $"has not answered in {LongestProbe.Seconds} seconds",
                _ => "cannot be reached",
            };
            throw new ProblemException(
                StatusCodes.Status503ServiceUnavailable,
                "UNAVAILABLE",
                $"{service} storage {cause}.",
                "Restore it. The house then goes on by itself."
            );
        }
    }

    private async Task<List<Stop>> StopsAsync() =>
        [.. (await Task.WhenAll(appliers.All.Select(applier => applier.StopAsync()))).OfType<Stop>()];

    private async Task<IResult> HealthAsync()
    {
        var stops = await StopsAsync();
        return Results.Json(
            new
            {
                status = stops is [] ? "ok" : "stopped",
                now = (await clock.NowAsync()).ToString(),
                clock = clock.IsSandbox ? "sandbox" : "real",
                stopped = stops.Select(stop => new { date = stop.Step.Date, step = stop.Step.Name }),
            }
        );
    }

    private async Task<IResult> ShowAsync(DateOnly date, PartyId caller)
    {
        var tail = await log.TailAsync();
        var (opened, now) = ((await log.ReadAsync(1)).At, await clock.NowAsync());
        var books = await Task.WhenAll(
            appliers.All.Select(async applier =>
                ((await applier.Store.HeadAsync()).Root, Stop: await applier.StopAsync())
            )
        );

        // What ran is shown as it ran, even if the timetable has changed since.
        var steps = books
            .SelectMany(book => book.Root.Steps.From(StepId.FirstOn(date)).TakeWhile(run => run.Key.Date == date))
            .Select(run => new DueStep(run.Key, run.Value.Due))
            .UnionBy(log.CharterAt(tail).StepsOn(date), step => step.Id);
        var statuses = steps
            .OrderBy(step => (step.Due, step.Step.Place))
            .Select(step =>
            {
                var (root, stop) = books[(int)step.Step.Book];
                var status =
                    root.Steps.Find(step.Id) is { } run
                        ? new StepStatus(step, "done", run.Summary, run, BatchOf(root.Book, step.Id))
                    : stop?.Step == step.Id ? new(step, "stopped", stop.Reason)
                    : step.Due <= opened ? new(step, "skipped", "It was due before the house opened.")
                    : new(step, step.Due <= now ? "due" : "waiting", null);

                // The details are about everyone's business.
                return caller.IsHouse ? status : status with { Detail = null };
            });
        return Paging.Whole(Steps.Show(statuses));
    }

    private static List<BatchResult>? BatchOf(IBook book, StepId step) =>
        step.Name == StepNames.SettleInBatch ? [.. ((SecuritiesBook)book).Batches.ItemsOn(step.Date)] : null;

    private sealed record StepStatus(
        DueStep Step,
        string Result,
        string? Detail,
        StepRun? Run = null,
        List<BatchResult>? Batch = null
    )
    {
        public Cell Total(Func<BatchResult, Money> figure) =>
            Batch is null ? default(Cell) : Money.Sum(Batch.Select(figure), Currency.CAD);
    }
}
