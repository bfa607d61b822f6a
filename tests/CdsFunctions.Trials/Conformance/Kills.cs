using System.Diagnostics;
using System.Text;

namespace CdsFunctions.Trials.Conformance;

/// <summary>
/// Kills <c>cds serve</c> at random moments while files are sent and the clock moves. Each file deposits one share and
/// is resent until it is acknowledged, so the final holding must equal the number of files.
/// </summary>
internal static class Kills
{
    private const string Share = "CARAIL000006";

    private static readonly TimeSpan LongestPause = TimeSpan.FromSeconds(30);

    public static async Task<int> RunAsync(int kills)
    {
        var (random, start) = (new Random(1), Moment.At(Benchmarks.Load.Monday, new(7, 30)));
        var (acknowledged, slowest) = (0, TimeSpan.Zero);
        await using var house = new ServedHouse();
        await house.StartAsync(start);
        await house.AcceptAsync("HOUSE", "participants", "participant,name,cns", ["A,A,Y"]);
        await house.AcceptAsync("HOUSE", "ledgers", "ledger,participant,cap_cad,cap_usd,initial_acv", ["A1,A,0,0,0"]);
        await house.AcceptAsync("HOUSE", "securities", "isin,symbol,type,cns_eligible", [$"{Share},RAIL,E,Y"]);
        for (var kill = 0; kill < kills; kill++)
        {
            var working = Task.Run(async () =>
            {
                while (true)
                {
                    await WorkAsync();
                }
            });
            await Task.Delay(random.Next(100, 2500));
            var paused = Stopwatch.StartNew();
            house.Kill();
            await working.ConfigureAwait(ConfigureAwaitOptions.SuppressThrowing);
            await house.StartAsync(start);
            await WorkAsync();
            slowest = paused.Elapsed > slowest ? paused.Elapsed : slowest;
        }

        var end = Calendar.ByRule.NextBusinessDay(Time().Date);
        await house.MoveClockAsync(Moment.At(end, new(19, 30)));
        var held = (await house.GetAsync($"reports/{end.Iso()}/holdings")).Trim().Split(',')[^1];
        var isSound = await house.VerifyAsync();
        Console.WriteLine(
            $"{kills} kills: {acknowledged} files acknowledged, {held} applied, and work resumed within {slowest.TotalSeconds:F0} s."
        );
        return held == $"{acknowledged}" && isSound && slowest < LongestPause ? 0 : 1;

        Moment Time() => start + TimeSpan.FromMinutes(45 * (acknowledged + 1));

        async Task WorkAsync()
        {
            await house.MoveClockAsync(Time());
            await house.SendAsync(
                "HOUSE",
                "deposits",
                "one.csv",
                Encoding.UTF8.GetBytes($"ledger,isin,quantity\nA1,{Share},1"),
                $"{acknowledged}"
            );
            acknowledged++;
        }
    }
}
