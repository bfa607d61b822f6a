using System.Net;
using Azure.Storage.Blobs;
using CdsFunctions.App.Applying;
using CdsFunctions.App.Publishing;
using CdsFunctions.App.Verification;

namespace CdsFunctions.Tests.App;

[Collection(nameof(CycleAzurite))]
public sealed class FailureTests(Emulator emulator)
{
    private readonly string account = emulator.NewAccount();

    [Theory]
    [InlineData("throws.csv", "A fault in the rules.")]
    [InlineData("unbalanced.csv", "out of balance")]
    public async Task A_delivery_that_fails_is_rejected_with_an_alert_and_the_next_is_applied(string name, string cause)
    {
        await using var house = await RunningHouse.OpenAsync(
            RunningHouse.SharedSandbox(account),
            rulebook: new FaultyRules()
        );

        await house.Operator.PostAsync(
            $"files/deposits?name={name}",
            Csv(DepositHeader, $"A1,{Rail},1"),
            HttpStatusCode.Accepted
        );
        await house.AcceptAsync("HOUSE", "deposits", Csv(DepositHeader, $"A1,{Rail},20"));

        Assert.Equal(
            [$"{name} rejected", "deposits.csv accepted"],
            (await house.Operator.ListAsync("reports/2026-11-02/submissions", "file status"))[^2..]
        );
        Assert.Contains(
            cause,
            Assert.Single(await house.Operator.ListAsync("alerts", "message")),
            StringComparison.Ordinal
        );
        await house.Operator.MoveClockAsync("2026-11-02T19:30");
        Assert.Equal(["20"], await house.Operator.ListAsync("reports/2026-11-02/holdings", "quantity"));
    }

    [Fact]
    public async Task A_failing_step_stops_its_book_alone_until_the_operator_corrects_it_and_runs_it_again()
    {
        await using var house = await RunningHouse.OpenAsync(
            RunningHouse.SharedSandbox(account, "2026-11-02T22:00"),
            rulebook: new FaultyRules()
        );
        await house.AcceptAsync("HOUSE", "prices", Csv(PriceHeader, $"2026-11-02,{Rail},CAD,666"));
        await house.AcceptAsync("X", "trades", Csv(TradeHeader, $"T,2026-11-02,,{Rail},CAD,100,10,A1,B1,CNS"));

        var health = await house.Operator.MoveClockAsync("2026-11-03T22:00");
        var waiting = await house.Operator.PostAsync(
            "files/deposits?wait=true",
            Csv(DepositHeader, $"B1,{Rail},1"),
            HttpStatusCode.Accepted
        );

        Assert.Equal(["2026-11-03 novate"], health.GetProperty("stopped").Rows("date step"));
        var results = (await house.Operator.ListAsync("cycle/2026-11-03", "book result")).Distinct();
        Assert.Equal(
            ["derivatives done", "securities done", "securities stopped", "securities due", "derivatives waiting"],
            results
        );
        Assert.Contains(
            "stopped at novate of 2026-11-03",
            Assert.Single(await house.Operator.ListAsync("alerts", "message")),
            StringComparison.Ordinal
        );

        var participant = await house.KeyForAsync("A");
        await participant.PostAsync("files/holds?correction=true", HoldHeader, HttpStatusCode.Forbidden);
        await house.Operator.PostAsync(
            "files/prices?wait=true&correction=true",
            Csv(PriceHeader, $"2026-11-02,{Rail},CAD,11")
        );
        var cycle = await house.Operator.PostAsync("cycle/2026-11-03/novate/retry");

        Assert.Equal(["done", "waiting"], cycle.GetProperty("items").Rows("result").Distinct());
        Assert.Equal(
            ["A1 100.00", "B1 -100.00"],
            await house.Operator.ListAsync("reports/2026-11-03/payments", "ledger amount")
        );
        Assert.Equal("accepted", (await house.Operator.GetAsync($"submissions/{waiting.Text("id")}")).Text("status"));
        Assert.Equal(["deposits", "prices"], await house.Operator.ListAsync("reports/2026-11-03/submissions", "kind"));

        // The correction counts as from a second before 04:00, although the book had already run a step at 04:00.
        Assert.All(await house.Host.Get<HouseVerifier>().RunAsync(), result => Assert.Null(result.Fault));
    }

    [Fact]
    public async Task A_commit_that_cannot_be_published_raises_one_alert_and_is_not_passed_over()
    {
        await using var house = await RunningHouse.OpenAsync(RunningHouse.SharedSandbox(account));
        var follower = house.Host.Get<CommitFollowerFactory>().Of("trial", BookName.Securities);

        await Assert.ThrowsAsync<FormatException>(() =>
            follower.FollowAsync((_, _) => throw new FormatException("A fault."))
        );
        await Assert.ThrowsAsync<FormatException>(() =>
            follower.FollowAsync((_, _) => throw new FormatException("A fault."))
        );

        Assert.Equal(
            ["Publishing trial is held up at commit 1 of the securities book: A fault."],
            await house.Operator.ListAsync("alerts", "message")
        );
    }

    [Fact]
    public async Task A_commit_that_outlived_its_blobs_is_made_again_from_the_log()
    {
        string pack;
        await using (var before = await RunningHouse.OpenAsync(RunningHouse.SharedSandbox(account)))
        {
            await before.AcceptAsync("HOUSE", "deposits", Csv(DepositHeader, $"A1,{Rail},20"));
            pack = (await before.Host.Get<Appliers>()[BookName.Securities].Store.HeadAsync()).Commit!.Root.Pack;
        }

        await new BlobContainerClient(account, "pages").DeleteBlobAsync(pack);

        await using var house = await RunningHouse.StartAsync(RunningHouse.SharedSandbox(account));
        await house.Operator.MoveClockAsync("2026-11-02T19:30");
        Assert.Equal(["20"], await house.Operator.ListAsync("reports/2026-11-02/holdings", "quantity"));
    }
}
