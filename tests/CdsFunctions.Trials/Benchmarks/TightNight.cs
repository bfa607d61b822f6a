using CdsFunctions.Cli.Commands;

namespace CdsFunctions.Trials.Benchmarks;

/// <summary>
/// Replays a night of TFT trades in CAD equities on which the caps bind, and compares the value settled with a known
/// bound. The trial also sums the settled trades from the scenario's own files, to check that no limit was broken.
/// </summary>
internal static class TightNight
{
    private const decimal Wanted = 0.99m;

    public static async Task<int> RunAsync(string scenario, decimal? knownBound)
    {
        var folder = Directory.CreateTempSubdirectory("cds-night-");
        try
        {
            var (time, _) = await Cds.ReplayAsync(scenario, folder.FullName, "--reports", "bns,settled-trades");
            var sendings = await ReplayCommand.ReadTimelineAsync(scenario);
            var settled = Reported("settled-trades").Select(row => row["trade_id"]).ToHashSet();
            var trades = Sent("trades").Where(trade => settled.Contains(trade["trade_id"])).ToList();
            var broken = BrokenLimits(trades, Sent("ledgers"), Sent("deposits"));
            var (value, ownBound) = (trades.Sum(AmountOf), Reported("bns").Sum(rank => Number(rank["upper_bound"])));
            var share = value / (knownBound ?? ownBound);
            Console.WriteLine(
                $"{Path.GetFileName(Path.TrimEndingDirectorySeparator(scenario))}: settled {value:N0}, {share:P2} of {knownBound ?? ownBound:N0}; "
                    + $"own bound {ownBound:N0}; {broken} limits broken; {time.TotalSeconds:F0} s in all"
            );
            return broken == 0 && share >= Wanted && value <= ownBound ? 0 : 1;

            IEnumerable<Dictionary<string, string>> Sent(string kind) =>
                sendings
                    .Where(sending => sending.Kind == kind)
                    .SelectMany(sending => Rows(Path.Combine(scenario, sending.File)));

            IEnumerable<Dictionary<string, string>> Reported(string code) =>
                folder.GetFiles($"{code}.csv", SearchOption.AllDirectories).SelectMany(file => Rows(file.FullName));
        }
        finally
        {
            folder.Delete(recursive: true);
        }
    }

    private static int BrokenLimits(
        List<Dictionary<string, string>> trades,
        IEnumerable<Dictionary<string, string>> ledgers,
        IEnumerable<Dictionary<string, string>> deposits
    )
    {
        var opening = ledgers
            .Select(ledger => (Ledger: ledger["ledger"], Asset: "CAD", Change: Number(ledger["cap_cad"])))
            .Concat(
                deposits.Select(deposit =>
                    (Ledger: deposit["ledger"], Asset: deposit["isin"], Change: Number(deposit["quantity"]))
                )
            );
        var changes = trades.SelectMany(trade =>
            new (string Ledger, string Asset, decimal Change)[]
            {
                (trade["buyer"], "CAD", -AmountOf(trade)),
                (trade["seller"], "CAD", AmountOf(trade)),
                (trade["buyer"], trade["isin"], Number(trade["quantity"])),
                (trade["seller"], trade["isin"], -Number(trade["quantity"])),
            }
        );
        return opening
            .Concat(changes)
            .AggregateBy(row => (row.Ledger, row.Asset), 0m, (sum, row) => sum + row.Change)
            .Count(room => room.Value < 0);
    }

    private static decimal AmountOf(Dictionary<string, string> trade) =>
        decimal.Round(Number(trade["quantity"]) * Number(trade["price"]), 2, MidpointRounding.AwayFromZero);

    private static decimal Number(string text) => decimal.Parse(text, null);

    private static IEnumerable<Dictionary<string, string>> Rows(string path)
    {
        var names = File.ReadLines(path).First().Split(',');
        return File.ReadLines(path).Skip(1).Select(line => names.Zip(line.Split(',')).ToDictionary());
    }
}
