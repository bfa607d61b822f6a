using System.Collections.Concurrent;
using CdsFunctions.Cli.Emulator;
using CdsFunctions.Trials.Benchmarks;

namespace CdsFunctions.Trials.Speed;

/// <summary>
/// Runs one day in three ways: on a single host, on three hosts that share a storage account, and on three hosts of
/// which one is killed while it works. Every file is sent to the first host. The work that each host did is taken from
/// its own log.
/// </summary>
internal static class ThreeHosts
{
    private const int Trades = 2_400_000;
    private const int Files = 16;

    private static readonly string[] Compared = ["cns-positions", "000394", "000084"];

    public static async IAsyncEnumerable<Figure> RunAsync(string folder)
    {
        var load = new Load(folder, securities: 200);
        load.ReferenceData();
        load.SecuritiesDay(Load.Monday, Trades, Files);
        string expected;
        await using (var alone = new ServedHouse())
        {
            await alone.StartAsync(load.Sendings[0].At);
            var seconds = await Timing.SecondsAsync(() => ClearAsync(alone, load));
            expected = await BooksOfAsync(alone);
            yield return new("2.4 million trades in 16 files, on one host", $"{seconds:F0} s");
        }

        yield return await ShareAsync(load, expected, kills: false);
        yield return await ShareAsync(load, expected, kills: true);
    }

    private static async Task<Figure> ShareAsync(Load load, string expected, bool kills)
    {
        await using var azurite = await Azurite.StartAsync(
            Path.Combine(load.Folder, $"azurite-{kills}"),
            [Azurite.Account],
            _ => { },
            default
        );
        ConcurrentQueue<string>[] logs =
        [
            [],
            [],
            [],
        ];
        await using var first = new ServedHouse(azurite.ConnectionString()) { Logged = logs[0].Enqueue };
        await using var second = new ServedHouse(azurite.ConnectionString()) { Logged = logs[1].Enqueue };
        await using var third = new ServedHouse(azurite.ConnectionString()) { Logged = logs[2].Enqueue };

        // The host that starts first runs the orchestrations, so it is the worst host to lose.
        foreach (var host in new[] { third, second, first })
        {
            await host.StartAsync(load.Sendings[0].At);
        }

        var clearing = Timing.SecondsAsync(() => ClearAsync(first, load));
        while (kills && !clearing.IsCompleted && Count(logs[2], "Read ") == 0)
        {
            await Task.Delay(10);
        }

        Require.That(!clearing.IsCompleted, "The day was over before the third host had read anything.");
        if (kills)
        {
            third.Kill();
        }

        var seconds = await clearing;
        Require.That(await BooksOfAsync(second) == expected, "Three hosts gave other books than one.");
        await Task.WhenAll(first.KillAsync(), second.KillAsync(), third.KillAsync());
        Require.That(await first.VerifyAsync(), "The books could not be rebuilt from the log.");
        var (read, netted) = (
            logs.Select(log => Count(log, "Read ")).ToList(),
            logs.Select(log => Count(log, "Netted ")).ToList()
        );
        return new(
            kills
                ? "The same, when the third is killed after its first file"
                : "The same on three hosts, on those cores",
            $"{seconds:F0} s. Files read by each: {string.Join(", ", read)}. Parts netted: {string.Join(", ", netted)}",
            "Shared, with the same books",
            read.Count(count => count > 0) > 1 && netted.Count(count => count > 0) > 1
        );
    }

    private static int Count(IEnumerable<string> log, string start) =>
        log.Count(line => line.StartsWith(start, StringComparison.Ordinal));

    /// <summary>Clears the day, sending all the files of trades at once.</summary>
    private static async Task ClearAsync(ServedHouse house, Load load)
    {
        var trades = load.Sendings.Where(sending => sending.Kind == "trades").ToList();
        await house.SendAsync(load, load.Sendings.Where(sending => sending.At < trades[0].At));
        await house.MoveClockAsync(trades[0].At);
        await Task.WhenAll(trades.Select(file => house.SendAsync(load, [file])));
        await house.SendAsync(load, load.Sendings.Where(sending => sending.At > trades[0].At));
        await house.MoveClockAsync(Moment.At(Load.Monday, new(19, 30)));
    }

    private static async Task<string> BooksOfAsync(ServedHouse house)
    {
        var reports = await Task.WhenAll(
            Compared.Select(code => house.GetAsync($"reports/{Load.Monday.Iso()}/{code}"))
        );
        foreach (var (code, report) in Compared.Zip(reports))
        {
            Require.That(report.Count('\n') > 1, $"{code} is empty.");
        }

        return string.Concat(reports);
    }
}
