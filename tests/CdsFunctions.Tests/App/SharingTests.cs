using CdsFunctions.App.Hosting;
using CdsFunctions.App.Verification;

namespace CdsFunctions.Tests.App;

[Collection(nameof(CycleAzurite))]
public sealed class SharingTests(Emulator emulator) : IDisposable
{
    private const int Files = 3;

    private static readonly SharingOptions Everything = new() { FileBytes = 1, TradesInPart = 10 };

    private readonly StringWriter lines = new();

    private TextWriter Log => field ??= TextWriter.Synchronized(lines);

    public void Dispose() => lines.Dispose();

    [Fact]
    public async Task Hosts_on_one_account_share_the_reading_and_netting_and_give_the_books_of_one()
    {
        var options = RunningHouse.SharedSandbox(emulator.NewAccount(), "2026-11-02T17:40") with
        {
            Sharing = Everything,
        };
        await using var first = await RunningHouse.OpenAsync(options, log: Log);
        await using var second = await RunningHouse.StartAsync(options, log: Log);

        await ClearAsync(first, second);

        Assert.Equal((Files, Files), (Lines("Read 21 trades"), Lines("Netted ")));
        Assert.Equal(0, Lines("read-trades") + Lines("net-trades"));
    }

    [Fact]
    public async Task A_host_that_no_other_helps_in_time_does_the_work_itself()
    {
        var impatient = Everything with { Patience = TimeSpan.Zero };
        var options = RunningHouse.SharedSandbox(emulator.NewAccount(), "2026-11-02T17:40") with
        {
            Sharing = impatient,
        };
        await using var house = await RunningHouse.OpenAsync(options, log: Log);

        await ClearAsync(house, house);

        Assert.Equal((Files, 1), (Lines("read-trades"), Lines("net-trades")));
    }

    /// <summary>
    /// Sends files of trades to one host and clears them. Each file has 19 new trades of 5 shares, one bad row, and one
    /// trade that is repeated in every file.
    /// </summary>
    private static async Task ClearAsync(RunningHouse sentTo, RunningHouse asked)
    {
        await sentTo.AcceptAsync("HOUSE", "prices", Csv(PriceHeader, $"2026-11-02,{Rail},CAD,10"));
        var exchange = await sentTo.KeyForAsync("X");
        for (var file = 0; file < Files; file++)
        {
            var rows = Enumerable.Range(0, 19).Select(row => Trade($"{file}-{row}", "5"));
            var answer = await exchange.FileAsync(
                "trades",
                Csv(TradeHeader, [Trade("bad", "x"), Trade("same", "5"), .. rows])
            );

            Assert.Equal(["2 quantity BAD_QUANTITY"], answer.Errors());
            Assert.Equal(file == 0 ? "20 0" : "19 1", answer.Text("rows_accepted rows_duplicate"));
        }

        await sentTo.Operator.MoveClockAsync("2026-11-02T19:00");

        Assert.Equal(["A1 290", "B1 -290"], await asked.Operator.ListAsync("positions/cns", "ledger quantity"));
        Assert.All(await asked.Host.Get<HouseVerifier>().RunAsync(), result => Assert.Null(result.Fault));
    }

    private static string Trade(string id, string quantity) => $"{id},2026-11-02,,{Rail},CAD,{quantity},9.5,A1,B1,CNS";

    private int Lines(string start) =>
        lines.ToString().Split('\n').Count(line => line.StartsWith(start, StringComparison.Ordinal));
}
