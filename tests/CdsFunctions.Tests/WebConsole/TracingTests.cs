using Azure.Storage.Queues;

namespace CdsFunctions.Tests.WebConsole;

/// <summary>Tests the links from a figure to its postings, and from each posting to its source file and line.</summary>
[Collection(nameof(ConsoleAzurite))]
public sealed class TracingTests(Emulator emulator)
{
    [Fact]
    public async Task A_payment_is_the_sum_of_its_postings_and_each_leads_to_the_lines_that_caused_it()
    {
        await using var house = await RunningHouse.OpenAsync(RunningHouse.Sandbox(emulator.NewAccount()));
        await SendAsync(
            "HOUSE",
            "deposits",
            "ledger,isin,quantity,note",
            $"C1,{Rail},7,theirs",
            $"B1,{Rail},5,odd",
            $"B1,{Rail},500,private"
        );
        await SendAsync("HOUSE", "funds-deposits", "ledger,currency,amount", "B1,CAD,1");
        await SendAsync("HOUSE", "prices", PriceHeader, $"2026-11-02,{Rail},CAD,10");
        await SendAsync("X", "trades", TradeHeader, $"EARLIER,2026-11-02,2026-11-02,{Rail},CAD,2,10,A1,B1,CNS");
        await SendAsync("HOUSE", "runs", "run", "extraction");
        await SendAsync(
            "X",
            "trades",
            TradeHeader,
            $"OTHER,2026-11-02,,{Rail},CAD,7,10,D1,C1,CNS",
            $"T1,2026-11-02,,{Rail},CAD,100,9.90,A1,B1,CNS",
            $"T2,2026-11-02,,{Rail},CAD,30,10.10,B1,A1,CNS"
        );
        await SendAsync(
            "A",
            "trades",
            TradeHeader,
            $"AWAITED,2026-11-02,,{Rail},CAD,1,1,A1,C1,TFT",
            $"E1,2026-11-02,,{Rail},CAD,10,12,A1,B1,TFT"
        );
        await SendAsync("B", "trade-actions", "trade_id,trade_date,action", "E1,2026-11-02,confirm");
        await house.Operator.MoveClockAsync("2026-11-02T19:00");
        await SendAsync("HOUSE", "prices", PriceHeader, $"2026-10-30,{Rail},CAD,10.50", $"2026-11-02,{Rail},CAD,10.50");
        await house.Operator.MoveClockAsync("2026-11-03T10:00");
        await SendAsync("A", "funds-transfers", "ledger,to_ledger,currency,amount", "A1,C1,CAD,25", "A1,B1,CAD,25");
        await house.Operator.MoveClockAsync("2026-11-03T16:00");
        using var desk = await Visitor.SignInAsync(house, "B");

        // The payment of 832 arises because B1 sells 100 at 9.90, buys 30 at 10.10, sells 10 at 12 and receives a
        // transfer of 25. Earlier amounts were paid on Monday.
        var payment = await desk.OpenAsync((await desk.OpenAsync("settlement")).Links("payment").First());
        Assert.Contains("$832.00", payment.Text, StringComparison.Ordinal);
        Assert.Equal(
            [
                "trade marks 1 -13.00",
                "TFT settlement 1 120.00",
                "position marks 1 -35.00",
                "CNS settlement 1 735.00",
                "transfer 1 25.00",
            ],
            payment.Rows
        );

        List<Screen> causes = [];
        foreach (var link in payment.Links("postings"))
        {
            causes.Add(await desk.OpenAsync((await desk.OpenAsync(link)).Links("posting").Single()));
        }

        Assert.Equal(
            ["T1 -100 9.90 10.00 -10.00 X-trades.csv, line 3", "T2 30 10.10 10.00 -3.00 X-trades.csv, line 4"],
            causes[0].Rows.Select(Brief)
        );
        Assert.StartsWith("3 E1 ", Assert.Single(causes[1].Rows), StringComparison.Ordinal);
        Assert.Equal(
            [$"3 2026-11-02 {Rail} RAIL CAD 10.50 0"],
            (await desk.OpenAsync(causes[2].Links("posting").Single())).Rows
        );
        Assert.Equal(causes[0].Rows, causes[3].Rows);
        Assert.Equal(["3 A1 B1 CAD 25"], causes[4].Rows);
        Assert.All(causes, cause => Assert.DoesNotMatch("A-trades|A-funds|C1", cause.Text));

        var deposit = await desk.OpenAsync(
            (await desk.OpenAsync("postings?ledger=B1&date=2026-11-02")).Links("posting").ElementAt(1)
        );
        Assert.Contains("HOUSE-deposits.csv", deposit.Text, StringComparison.Ordinal);
        Assert.Equal([$"4 B1 {Rail} RAIL 500 GA000"], deposit.Rows);

        static string Brief(string trade) => $"{trade.Split(' ')[0]} {trade.Split(" RAIL ")[1]}";

        async Task SendAsync(string sender, string kind, string header, params string[] rows) =>
            Assert.Empty(
                (
                    await house.Operator.PostAsync(
                        $"files/{kind}?wait=true&sender={sender}&name={sender}-{kind}.csv",
                        Csv(header, rows)
                    )
                ).Errors()
            );
    }

    [Fact]
    public async Task A_posting_leads_to_its_row_of_a_queue_message()
    {
        var account = emulator.NewAccount();
        await using var house = await RunningHouse.OpenAsync(RunningHouse.Sandbox(account), triggers: true);
        var key = (await house.Operator.PostAsync("keys", new { party = "HOUSE" })).Text("signing_key");
        var rows = $$"""
            [{"ledger": "C1", "isin": "{{Rail}}", "quantity": 7}, {"ledger": "B1", "isin": "{{Rail}}", "quantity": 5}]
            """;
        await new QueueClient(account, "instructions").SendMessageAsync(Signed.Deposits(key, "queued-1", rows));
        await Caller.EventuallyAsync(
            () => house.Operator.ListAsync("reports/2026-11-02/submissions", "file"),
            files => files.Contains("queued-1")
        );
        using var desk = await Visitor.SignInAsync(house, "B");

        var postings = await desk.OpenAsync("postings?ledger=B1&date=2026-11-02");
        var cause = await desk.OpenAsync(postings.Links("posting").Single());

        // A queue message's rows are numbered as if they were in a file with a header line.
        Assert.Contains("queued-1", cause.Text, StringComparison.Ordinal);
        Assert.Equal([$"3 B1 {Rail} RAIL 5 GA000"], cause.Rows);
    }

    [Fact]
    public async Task Every_posting_of_a_busy_week_has_a_cause_and_every_payment_adds_up()
    {
        await using var house = await RunningHouse.StartAsync(
            RunningHouse.Sandbox(await Storage.StoredHouse.RestoreAsync(emulator))
        );
        using var operating = await Visitor.SignInAsync(house, "HOUSE");
        var payments = await house.Operator.ListAsync("reports/2026-11-03/payments", "ledger currency amount");

        Assert.NotEmpty(payments);
        foreach (var payment in payments.Select(row => row.Split(' ')))
        {
            var page = await operating.OpenAsync($"payment?ledger={payment[0]}&currency={payment[1]}&date=2026-11-03");
            Assert.Equal(Number(payment[2]), page.Rows.Sum(row => Number(row.Split(' ')[^1])));
        }

        foreach (var date in new[] { "2026-11-02", "2026-11-03", "2026-11-04" })
        {
            foreach (var link in (await operating.OpenAsync($"postings?ledger=A1&date={date}")).Links("posting"))
            {
                var cause = await operating.OpenAsync(link);
                Assert.True(cause.Status == 200 && cause.Document.QuerySelector(".empty") is null, cause.Text);
            }
        }
    }
}
