using System.Diagnostics;
using System.Text.Json;

namespace CdsFunctions.Trials.Benchmarks;

/// <summary>
/// Times 500 corporate events on 500,000 failing positions. There are equal numbers of exchanges, cash redemptions,
/// mixed plans, dividends and splits. The events affect a tenth of the positions in the first run, and every position
/// in the second.
/// </summary>
internal static class ManyEvents
{
    private const int Events = 500;
    private const int Positions = 500_000;

    public static async Task<int> RunAsync()
    {
        Console.WriteLine($"On {Environment.ProcessorCount} cores:");
        return await RunAsync(securities: 5000) + await RunAsync(securities: Events);
    }

    private static async Task<int> RunAsync(int securities)
    {
        var ledgers = Enumerable.Range(0, Positions / securities).ToList();
        var isins = Load.Isins(securities + Events);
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
        await house.AcceptAsync(
            "HOUSE",
            "prices",
            "date,isin,currency,price",
            isins.Select(isin => $"2026-11-02,{isin},CAD,10")
        );
        await house.AcceptAsync(
            "HOUSE",
            "trades",
            "trade_id,trade_date,isin,currency,quantity,price,buyer,seller",
            isins
                .Take(securities)
                .SelectMany(
                    _ => ledgers.Chunk(2),
                    (isin, pair) => $"{isin},CAD,{101 + pair[0]},10,L{pair[0]},L{pair[1]}"
                )
                .Select((row, id) => $"{id},2026-11-02,{row}")
        );
        await house.AcceptAsync(
            "HOUSE",
            "events",
            "event_id,isin,payment_date,currency,type,new_isin,ratio,cash,record_date",
            Enumerable
                .Range(0, Events)
                .Select(number =>
                    $"E{number},{isins[number]},2026-11-04,CAD,"
                    + (number % 5) switch
                    {
                        0 => $"EXM,{isins[securities + number]},1.333,,",
                        1 => "RDM,,,10.25,",
                        2 => $"PAM,{isins[securities + number]},0.5,4,",
                        3 => "DIV,,,0.19,2026-11-03",
                        _ => "SSP,,1,,2026-11-03",
                    }
                )
        );
        await house.MoveClockAsync(Moment.At(Load.Monday.AddDays(2), new(3, 59)));

        var stopwatch = Stopwatch.StartNew();
        await house.MoveClockAsync(Moment.At(Load.Monday.AddDays(2), new(4, 0)));
        var night = stopwatch.Elapsed;

        var step = JsonElement
            .Parse(await house.GetAsync("cycle/2026-11-04"))
            .GetProperty("items")
            .EnumerateArray()
            .Single(item => item.GetProperty("step").GetString() == StepNames.ApplyEvents);
        Console.WriteLine(
            $"{Events} events on {Events * ledgers.Count:N0} of {Positions:N0} positions: "
                + $"{step.GetProperty("milliseconds").GetInt32() / 1000.0:F1} s, "
                + $"in a night run of {night.TotalSeconds:F1} s"
        );
        return step.GetProperty("detail").GetString() == $"Applied {Events} events." ? 0 : 1;
    }
}
