using System.Diagnostics;
using System.Text.Json;

namespace CdsFunctions.Trials.Benchmarks;

/// <summary>
/// Times the participant fund calculation for 100 participants in 5,000 securities, with 1,300 days of prices. The
/// house is restarted first, so the calculation reads all its data from storage.
/// </summary>
internal static class LargeFund
{
    private const int Participants = 100;
    private const int Securities = 5000;
    private const int Days = 1300;

    /// <summary>Runs the benchmark.</summary>
    /// <param name="holders">The number of participants that have a position in each security.</param>
    public static async Task<int> RunAsync(int holders)
    {
        var (isins, ledgers, random) = (
            Load.Isins(Securities),
            Enumerable.Range(0, Participants).ToList(),
            new Random(1)
        );
        var dates = Enumerable
            .Range(0, 2 * Days)
            .Select(ago => Load.Monday.AddDays(-ago))
            .Where(SharedReferenceData.Default.Calendar.IsBusinessDay)
            .Take(Days + 1)
            .Reverse();
        var prices = Array.ConvertAll(isins, _ => 50.0);
        await using var house = new ServedHouse();
        await house.StartAsync(Moment.At(Load.Monday, new(17, 0)));
        await house.AcceptAsync(
            "HOUSE",
            "participants",
            "participant,name,cns",
            ledgers.Select(number => $"P{number},Dealer,Y")
        );
        await house.AcceptAsync(
            "HOUSE",
            "ledgers",
            "ledger,participant,cap_cad,cap_usd,initial_acv",
            ledgers.Select(number => $"L{number},P{number},1000000000000,0,1000000000000")
        );
        await house.AcceptAsync(
            "HOUSE",
            "securities",
            "isin,symbol,type,cns_eligible",
            isins.Select(isin => $"{isin},S,E,Y")
        );
        foreach (var year in dates.Chunk(262))
        {
            await house.AcceptAsync(
                "HOUSE",
                "prices",
                "date,isin,currency,price,volume",
                year.SelectMany(date =>
                    isins.Select(
                        (isin, at) =>
                            $"{date.Iso()},{isin},CAD,{prices[at] *= 0.98 + (random.NextDouble() * 0.04):F2},{5000 << (at % 6)}"
                    )
                )
            );
        }

        await house.AcceptAsync(
            "HOUSE",
            "trades",
            "trade_id,trade_date,isin,currency,quantity,price,buyer,seller",
            isins
                .SelectMany(
                    _ => ledgers.Shuffle(random).Take(holders).Chunk(2),
                    (isin, pair) => $"{isin},CAD,{random.Next(1, 2000)},50,L{pair[0]},L{pair[1]}"
                )
                .Select((row, id) => $"{id},2026-11-02,{row}")
        );
        var night = Moment.At(Load.Monday.AddDays(1), new(4, 0));
        await house.MoveClockAsync(night + TimeSpan.FromMinutes(-1));
        var loaded = house.PeakBytes;
        await house.KillAsync();
        await house.StartAsync(night + TimeSpan.FromMinutes(-1));

        var stopwatch = Stopwatch.StartNew();
        await house.MoveClockAsync(night);
        var (elapsed, peak) = (stopwatch.Elapsed, house.PeakBytes);

        var steps = JsonElement
            .Parse(await house.GetAsync("cycle/2026-11-03"))
            .GetProperty("items")
            .EnumerateArray()
            .ToDictionary(item => item.GetProperty("step").GetString()!);
        Console.WriteLine(
            $"On {Environment.ProcessorCount} cores, the fund took {Seconds(StepNames.SizeCollateral):F1} s "
                + $"and the marks and haircuts {Seconds(StepNames.Mark):F1} s, "
                + $"in a night run of {elapsed.TotalSeconds:F1} s and {peak >> 20} MB. Loading took {loaded >> 20} MB."
        );
        return
            (await house.GetAsync("reports/2026-11-03/cns-fund")).Count(character => character == '\n')
            == Participants + 1
            ? 0
            : 1;

        double Seconds(string step) => steps[step].GetProperty("milliseconds").GetInt32() / 1000.0;
    }

    private static int[] Shuffle(this List<int> numbers, Random random)
    {
        int[] shuffled = [.. numbers];
        random.Shuffle(shuffled);
        return shuffled;
    }
}
