using System.Net;
using System.Text.Json;
using CdsFunctions.App.Applying;
using CdsFunctions.App.Arrivals;
using CdsFunctions.Tests.Derivatives.Exercise;
using Microsoft.Extensions.DependencyInjection;

namespace CdsFunctions.Tests.App;

[Collection(nameof(ApiAzurite))]
public sealed class MarginRouteTests(Emulator emulator)
{
    [Fact]
    public async Task A_margin_is_explained_to_the_cent_and_only_to_its_member()
    {
        await using var house = await OpenAsync();
        var member = await house.KeyForAsync("A");
        await member.GetAsync("margin/2026-11-02", HttpStatusCode.NotFound);
        var projected = await member.ListAsync("margin/now", "risk_account margin");
        await house.Operator.MoveClockAsync("2026-11-02T21:00");

        var explained = (await member.GetAsync("margin/2026-11-02?account=firm")).GetProperty("items")[0];

        Assert.Equal(await member.ListAsync("reports/2026-11-02/MS06", "risk_account margin"), projected);
        Assert.Contains(explained.Text("risk_account margin"), projected);
        var products = explained.GetProperty("products").EnumerateArray().ToList();
        Assert.Equal(Figure(explained, "margin"), products.Sum(product => Figure(product, "margin")));
        Assert.Equal(["CGB", "RAIL"], products.Select(product => product.Text("product")));
        Assert.All(products, product =>
        {
            Assert.Equal(
                Figure(product, "scanning_risk"),
                product.GetProperty("scenarios").EnumerateArray().Max(scenario => Figure(scenario, "loss"))
            );
            Assert.Equal(
                Figure(product, "scanning_risk"),
                product.GetProperty("positions").EnumerateArray().Sum(position => Figure(position, "worst_loss"))
            );
            Assert.Equal(
                Figure(product, "margin"),
                Figure(product, "scanning_risk")
                    + Figure(product, "spread_charge")
                    - Figure(product, "inter_product_credit")
                    + Figure(product, "minimum_top_up")
                    - Figure(product, "net_option_value")
                    + Figure(product, "rounding")
            );
        });
        await member.GetAsync("margin/2026-11-02?member=B", HttpStatusCode.Forbidden);
        using var span = await member.SendAsync(HttpMethod.Get, "span/2026-11-02");
        Assert.Contains("<aVal>CALL</aVal>", await span.Content.ReadAsStringAsync(), StringComparison.Ordinal);
    }

    [Fact]
    public async Task A_what_if_gives_the_margin_after_trades_or_a_draft_and_changes_nothing()
    {
        await using var house = await OpenAsync();
        var member = await house.KeyForAsync("A");
        await house.AcceptAsync("A", "gcm", Csv(GcmHeader));
        var store = house.Host.Get<Appliers>()[BookName.Derivatives].Store;
        var commit = (await store.HeadAsync()).Commit;

        const string Trades = "member,account,series,side,quantity,client";
        var traded = await member.PostAsync("what-if/trades", Csv(Trades, "A,CLNT,Z,buy,2,", "A,OMNI,Z,sell,1,007"));
        var reserved = await member.PostAsync(
            "what-if/trades",
            Csv(Trades, "A,OMNI,Z,sell,1,BALANCE-LONG"),
            HttpStatusCode.UnprocessableEntity
        );
        var moved = await member.PostAsync(
            "what-if/position-changes",
            Csv($"{ChangeHeader},to_member", "A,OMNI,Z,transfer,4,long,FIRM,B")
        );
        var drafted = await member.PostAsync("what-if/gcm", Csv(GcmHeader, "2026-11-02,A,OMNI,007,Z,9,0"));
        var refused = await member.PostAsync(
            "what-if/trades",
            Csv("member,account,series,side,quantity", "B,FIRM,Z,buy,2"),
            HttpStatusCode.UnprocessableEntity
        );

        static IEnumerable<string> Changed(JsonElement answer) =>
            answer
                .GetProperty("items")
                .Rows("risk_account change")
                .Where(row => !row.EndsWith(" 0.00", StringComparison.Ordinal));
        Assert.Equal(["CLNT 4800.00", "007 2400.00"], Changed(traded));
        Assert.Equal(["BALANCE-LONG -21600.00", "007 21600.00"], Changed(drafted));
        Assert.Equal(["Z 2400.00"], drafted.GetProperty("mismatches").Rows("series margin_cost"));
        Assert.Equal(["BALANCE-LONG -9600.00"], Changed(moved));
        Assert.Equal(["2 client RESERVED"], reserved.Errors());
        Assert.Equal(["2 member WRONG_MEMBER"], refused.Errors());
        Assert.Equal(commit!.Sequence, (await store.HeadAsync()).Commit!.Sequence);
    }

    [Fact]
    public async Task A_what_if_with_no_declaration_margins_the_balance_account_and_offers_no_cure()
    {
        await using var house = await OpenAsync();
        var member = await house.KeyForAsync("A");

        var traded = await member.PostAsync(
            "what-if/trades",
            Csv("member,account,series,side,quantity", "A,OMNI,Z,buy,2")
        );

        // The margin rises by 2,400 for each of the 2 contracts.
        Assert.Contains("BALANCE-LONG 4800.00", traded.GetProperty("items").Rows("risk_account change"));
        Assert.Empty(traded.GetProperty("mismatches").EnumerateArray());
    }

    [Fact]
    public async Task A_delivery_reaches_the_securities_book_once_though_it_is_carried_again_and_notices_reach_the_outbox()
    {
        await using var house = await OpenAsync();
        await house.KeyForAsync("A");
        await house.AcceptAsync("B", "exercises", Csv(OptionMarket.NoticeHeader, "B,FIRM,RC,1,"));
        await house.Operator.MoveClockAsync("2026-11-02T18:00");
        var store = house.Host.Get<Appliers>()[BookName.Derivatives].Store;
        // The last commit holds the securities book's reply, so the test takes the commit before it.
        var assigned = await store.AtAsync((await store.CommitAsync())!.Sequence - 1);

        // A worker that has just started does not know which inter-book messages were already relayed.
        var relay = ActivatorUtilities.CreateInstance<InterBookRelay>(house.Host.Get<IServiceProvider>());
        Assert.True(await relay.RelayAsync(BookName.Derivatives, assigned));
        await house.Operator.MoveClockAsync("2026-11-04T09:00");
        await house.AcceptAsync("HOUSE", "deposits", Csv(DepositHeader, $"A1,{Rail},1000"));
        await house.Operator.MoveClockAsync("2026-11-04T10:00");

        // One contract was exercised on Monday, and its delivery was ordered again on Tuesday. The other two contracts
        // were exercised at Tuesday's expiry.
        Assert.Equal(
            ["DELIVERY-1 4500.00", "DELIVERY-2 4500.00", "DELIVERY-3 9000.00", "DELIVERY-4 9000.00"],
            await house.Operator.ListAsync("reports/2026-11-04/settled-trades", "trade_id amount")
        );
        Assert.Empty(await house.Operator.ListAsync("reports/2026-11-04/MD01", "delivery"));
        Assert.Equal(["deposits"], await house.Operator.ListAsync("reports/2026-11-04/submissions", "kind"));
        var outbox = house.Outbox("A");
        Assert.Contains(
            "FIRM is assigned 1 of RC.",
            await RunningHouse.ReadAsync(outbox, $"notices/{assigned.Commit!.Sequence:D12}.csv"),
            StringComparison.Ordinal
        );
    }

    private static decimal Figure(JsonElement json, string name) => json.GetProperty(name).GetDecimal();

    private async Task<RunningHouse> OpenAsync()
    {
        var house = await RunningHouse.OpenAsync(RunningHouse.Sandbox(emulator.NewAccount(), "2026-11-02T17:00"));
        foreach (var (kind, content) in OptionMarket.OptionData)
        {
            await house.AcceptAsync("HOUSE", kind, content);
        }

        await house.AcceptAsync("HOUSE", "prices", Csv(PriceHeader, $"2026-11-02,{Rail},CAD,50"));
        await house.AcceptAsync(
            "HOUSE",
            "settlement-prices",
            Csv(
                "date,series,price,volatility",
                "2026-11-02,Z,120,",
                "2026-11-02,H,119,",
                "2026-11-02,CALL,1.7,0.1",
                "2026-11-02,RC,5.1,0.4"
            )
        );
        await house.AcceptAsync(
            "X",
            "derivative-trades",
            Csv(
                FuturesHeader,
                "1,2026-11-02,CALL,7,1.7,B,FIRM,O,A,FIRM,O",
                "2,2026-11-02,H,2,119,A,FIRM,O,B,FIRM,O",
                "3,2026-11-02,RC,3,5,B,FIRM,O,A,FIRM,O",
                "4,2026-11-02,Z,10,120,A,OMNI,O,B,FIRM,O"
            )
        );
        return house;
    }
}
