using System.Net;
using Microsoft.DurableTask.Client;

namespace CdsFunctions.Tests.App;

[Collection(nameof(CycleAzurite))]
public sealed class DefaultTests(Emulator emulator)
{
    private const string Shares = "layer party amount";

    [Fact]
    public async Task A_default_outlasts_a_restart_and_ends_as_its_drill_did()
    {
        var options = RunningHouse.Sandbox(emulator.NewAccount(), "2026-11-02T10:00");
        string[] drill;
        await using (var house = await RunningHouse.OpenAsync(options))
        {
            await TradeAsync(house);
            await house.AcceptAsync("HOUSE", "stress-scenarios", Csv("scenario,product,move", "Crash,CGB,-0.1"));
            drill = await house.Operator.ListAsync("drill?members=A&scenario=crash", Shares);
            await house.Operator.GetAsync("drill?members=A&scenario=other", HttpStatusCode.BadRequest);
            await (await house.KeyForAsync("B")).GetAsync("drill?members=A", HttpStatusCode.Forbidden);
            Assert.Empty(await house.Operator.ListAsync("reports/2026-11-02/member-defaults", Shares));

            await house.AcceptAsync("HOUSE", "member-defaults", Csv("member", "A"));
            Assert.False((await house.Host.Client.GetInstanceAsync("default-derivatives-A"))!.IsCompleted);
        }

        await using var again = await RunningHouse.StartAsync(options);
        await again.AcceptAsync("HOUSE", "member-close-outs", Csv("member,series,price", "A,Z,90"));

        Assert.Equal(["loss A 10000.00", "house-capital HOUSE 10000.00"], drill);
        Assert.Equal(drill, await again.Operator.ListAsync("reports/2026-11-02/member-defaults", Shares));
        await Caller.EventuallyAsync(
            () => again.Host.Client.GetInstanceAsync("default-derivatives-A"),
            instance => instance!.RuntimeStatus == OrchestrationRuntimeStatus.Completed
        );
    }

    [Fact]
    public async Task On_the_real_clock_a_deadline_that_passed_in_an_outage_is_met()
    {
        var account = emulator.NewAccount();
        await using (var house = await RunningHouse.OpenAsync(RunningHouse.RealClock(account, "2026-11-02T23:10")))
        {
            await house.AcceptAsync("HOUSE", "settings", Csv("key,value", "time.overnight-margin,none"));
            await house.AcceptAsync("HOUSE", "deposits", Csv(DepositHeader, $"A1,{Rail},1"));
            await house.AcceptAsync("HOUSE", "participant-defaults", Csv("participant", "A"));
        }

        await using var later = await RunningHouse.StartAsync(
            RunningHouse.RealClock(account, "2026-11-04T14:01"),
            triggers: true
        );

        Assert.Equal(
            ["closed"],
            await Caller.EventuallyAsync(
                () => later.Operator.ListAsync("reports/2026-11-04/participant-defaults", "stage"),
                stages => stages is ["closed"]
            )
        );
    }

    private static async Task TradeAsync(RunningHouse house)
    {
        await house.AcceptAsync("HOUSE", "settlement-prices", Csv("date,series,price", "2026-11-02,Z,100"));
        await house.AcceptAsync("X", "derivative-trades", Csv(FuturesHeader, "1,2026-11-02,Z,1,100,A,FIRM,O,B,FIRM,O"));
    }
}
