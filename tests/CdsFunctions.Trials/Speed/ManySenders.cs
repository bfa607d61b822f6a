using System.Text;
using CdsFunctions.Trials.Benchmarks;

namespace CdsFunctions.Trials.Speed;

/// <summary>Sends many files to <c>cds serve</c>, and times each file from its POST to its answer.</summary>
internal static class ManySenders
{
    public static async IAsyncEnumerable<Figure> FilesAsync(string folder)
    {
        const int Files = 1000;
        var load = new Load(folder, HeavyDay.Securities);
        load.ReferenceData();
        await using var house = new ServedHouse();
        await house.StartAsync(load.Sendings[0].At);
        await house.SendAsync(load, load.Sendings);
        load.SecuritiesDay(Load.Monday, HeavyDay.Trades, Files);
        await house.MoveClockAsync(Moment.At(Load.Monday, new(16, 30)));

        List<double> times = [];
        foreach (var file in load.Sendings.Where(sending => sending.Kind == "trades"))
        {
            times.Add(1000 * await Timing.SecondsAsync(() => house.SendAsync(load, [file])));
        }

        var (first, last) = (times.Take(100).Median(), times.TakeLast(100).Median());
        yield return new(
            "The heavy day in 1,000 files",
            $"{times.Average():F0} ms a file, 99% within {times.Percentile(99):F0} ms. Medians of the first and last hundred: {first:F0} and {last:F0} ms",
            "150 ms, and no slower",
            times.Average() <= 150 && last <= 1.1 * first
        );
    }

    public static async IAsyncEnumerable<Figure> DeclarationsAsync(string folder)
    {
        const int Members = 50;
        const int Rows = 10_000;
        var load = new Load(folder, securities: 1, Members);
        load.ReferenceData();
        await using var house = new ServedHouse();
        await house.StartAsync(load.Sendings[0].At);
        await house.SendAsync(load, load.Sendings);
        await house.MoveClockAsync(Moment.At(Load.Monday, new(20, 50)));
        List<(string Member, byte[] Content)> files = [];
        for (var member = 0; member < Members; member++)
        {
            // This first request fetches the member's key, so that fetching the key is not timed.
            await house.GetAsync("positions/derivatives", $"M{member}");
            files.Add(
                ($"M{member}", Encoding.UTF8.GetBytes(string.Join('\n', Load.Declaration(Load.Monday, member, Rows))))
            );
        }

        var seconds = await Timing.SecondsAsync(() =>
            Task.WhenAll(
                files.Select(async file =>
                {
                    var answer = await house.SendAsync(file.Member, "gcm", "declaration.csv", file.Content);
                    Require.That(
                        answer.GetProperty("rows_accepted").GetInt32() == Rows,
                        "A declaration was not accepted."
                    );
                })
            )
        );
        yield return new(
            "50 declarations of 10,000 rows at once",
            $"{seconds:F1} s to the last answer",
            "15 s",
            seconds <= 15
        );
    }
}
