using System.Diagnostics;
using System.Text;

namespace CdsFunctions.Trials.Benchmarks;

/// <summary>
/// Times the real <c>cds</c> command on generated load. The results are checked too, so that a fast but wrong run
/// cannot count.
/// </summary>
internal static class DailyCycle
{
    public static async Task<int> RunAsync()
    {
        var folder = Directory.CreateTempSubdirectory("cds-benchmark-");
        try
        {
            Console.WriteLine($"On {Environment.ProcessorCount} cores:");
            await WeekAsync(Path.Combine(folder.FullName, "week"));
            await DeclarationAsync(Path.Combine(folder.FullName, "declaration"));
            return 0;
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static async Task WeekAsync(string folder)
    {
        var load = new Load(folder, securities: 50);
        load.ReferenceData();
        foreach (var date in Enumerable.Range(0, 5).Select(Load.Monday.AddDays))
        {
            load.Deposits(date, 1000);
            load.SecuritiesDay(date, 2000);
            load.DerivativesDay(date);
        }

        load.Save();
        var (time, _) = await Cds.ReplayAsync(folder, Path.Combine(folder, "out"));
        var accepted = Directory
            .GetFiles(Path.Combine(folder, "out"), "submissions.csv", SearchOption.AllDirectories)
            .SelectMany(File.ReadLines)
            .Count(line => line.Contains(",accepted,", StringComparison.Ordinal));
        Require.That(accepted == load.Sendings.Count, "Not every file of the week was accepted.");
        Console.WriteLine($"A week of both books, {accepted} files: {time.TotalSeconds:F1} s");
    }

    private static async Task DeclarationAsync(string folder)
    {
        const int Rows = 10_000;
        var load = new Load(folder, securities: 1);
        load.ReferenceData();
        await using var house = new ServedHouse();
        await house.StartAsync(load.Sendings[0].At);
        await house.SendAsync(load, load.Sendings);

        List<double> seconds = [];
        for (var member = 0; member < Load.Members; member++)
        {
            var content = Encoding.UTF8.GetBytes(string.Join('\n', Load.Declaration(Load.Monday, member, Rows)));
            var stopwatch = Stopwatch.StartNew();
            var answer = await house.SendAsync($"M{member}", "gcm", "declaration.csv", content);
            seconds.Add(stopwatch.Elapsed.TotalSeconds);
            Require.That(answer.GetProperty("rows_accepted").GetInt32() == Rows, "A declaration was not accepted.");
        }

        Console.WriteLine(
            $"A declaration of {Rows:N0} rows: {seconds.Max():F2} s at worst, {seconds.Order().ElementAt(seconds.Count / 2):F2} s at the median"
        );
    }
}
