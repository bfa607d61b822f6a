using System.Text;
using CdsFunctions.App.Arrivals;
using CdsFunctions.App.Cycle;
using CdsFunctions.App.Defaults;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Log;
using CdsFunctions.Storage.Operations;

namespace CdsFunctions.Tests.Faults;

/// <summary>
/// Plays a scenario on one worker over the simulator's storage, with no faults. It does what the triggers and the
/// orchestrations would, in a small part of their time.
/// </summary>
internal sealed class CalmSimulator : IDisposable
{
    public CalmSimulator() => Worker = new(Store, Store);

    public MemoryStore Store { get; } = new();

    public Worker Worker { get; }

    /// <summary>Opens the house in the store, or a new one at the given time if the store is empty.</summary>
    public async Task OpenAsync(string now)
    {
        await Store.Account.CreateIfMissingAsync();
        await Worker.Get<OperatingState>().OpenClockAsync(Toronto(now));
        await Worker.Get<HouseClock>().OpenAsync();
        await Worker.Get<HouseLog>().OpenAsync(Toronto(now));
    }

    /// <summary>Sends the files whose time is from one moment and before another, and moves the clock to the second.</summary>
    public async Task PlayAsync(IEnumerable<Sent> files, string from, string until)
    {
        foreach (var (index, file) in files.Index())
        {
            if (Toronto(file.At) >= Toronto(from) && Toronto(file.At) < Toronto(until))
            {
                await MoveClockAsync(Toronto(file.At));
                var id = InboundMessage.IdOf(Channel.Http, file.Sender, $"{index}");
                await Worker
                    .Get<Intake>()
                    .TakeRequestAsync(id, new MemoryStream(Encoding.UTF8.GetBytes(file.Content)), (at, bytes) =>
                        new(id, Channel.Http, new(file.Sender), file.Kind, file.Name, at, bytes)
                    );
                await RunUntilIdleAsync();
            }
        }

        await MoveClockAsync(Toronto(until));
    }

    public void Dispose() => Worker.Dispose();

    /// <summary>The clock stops at each deadline of a default on its way, as a sandbox's does.</summary>
    private async Task MoveClockAsync(Moment to)
    {
        var now = await Worker.Get<HouseClock>().NowAsync();
        do
        {
            var deadlines = (await Worker.Get<DefaultMoves>().ListOpenAsync()).Select(open => open.Wait.Deadline);
            now = deadlines.Where(deadline => deadline > now).Append(to).Min();
            Assert.True(await Worker.Get<OperatingState>().TryMoveSandboxAsync(now));
            await RunUntilIdleAsync();
        } while (now < to);
    }

    private async Task RunUntilIdleAsync()
    {
        while (true)
        {
            foreach (var chore in Worker.Chores)
            {
                await chore(Worker);
            }

            if (await Worker.IsIdleAsync())
            {
                if ((await Worker.Get<DefaultMoves>().ListOpenAsync()).Find(open => open.IsDue) is not { } due)
                {
                    return;
                }

                await Worker.Get<DefaultMoves>().SendAsync(due);
            }
        }
    }
}
