using CdsFunctions.Tests.Securities.Settlement;
using CsCheck;
using static System.FormattableString;

namespace CdsFunctions.Tests.Derivatives.Margin;

public sealed class MarginTests
{
    private readonly Desk desk = new();

    [Fact]
    public void Long_10_at_120_and_short_4_of_the_next_month_at_119_50_needs_15640()
    {
        desk.Futures("1,2026-11-02,Z,10,120,A,FIRM,O,B,FIRM,O", "2,2026-11-02,H,4,119.50,B,FIRM,O,A,FIRM,O")
            .SettlementPrices("Z,120.00", "H,119.50");

        Assert.Equal(
            ["FIRM 14440 1200 15640.00"],
            desk.At("21:00").Report("MS06", "risk_account scanning_risk spread_charge margin", viewer: "A")
        );
    }

    [Fact]
    public void Each_risk_account_and_product_is_margined_alone_and_rounded_up()
    {
        desk.Futures("1,2026-11-02,U,1,50,A,FIRM,O,A,CLNT,O", "2,2026-11-02,Z,1,120,A,CLNT,O,A,FIRM,O")
            .SettlementPrices("U,50.01", "Z,120");

        // The USD margin is 50.01 × 10 × 0.0333 = 16.65333, rounded up.
        Assert.Equal(
            ["CLNT CAD 2400.00", "CLNT USD 16.66", "FIRM CAD 2400.00", "FIRM USD 16.66"],
            desk.At("21:00").Report("MS06", "risk_account currency margin")
        );
    }

    [Fact]
    public void What_is_carried_settles_from_the_previous_price_and_what_is_traded_from_its_own()
    {
        desk.Futures("1,2026-11-02,Z,10,119.90,A,FIRM,O,B,FIRM,O").SettlementPrices("Z,120");
        Assert.Equal(["A 1000.00", "B -1000.00"], desk.At("21:00").Report("MS01", "member gains_losses"));

        desk.At("2026-11-03T12:00").Futures("1,2026-11-03,Z,10,120.20,L,FIRM,O,A,FIRM,O").SettlementPrices("Z,120.50");
        Assert.Equal(["A 2000.00", "B -5000.00", "L 3000.00"], desk.At("21:00").Report("MS01", "member gains_losses"));
        Assert.Empty(desk.Report("MP51", "series", viewer: "A"));
    }

    [Fact]
    public void A_transfer_moves_the_position_at_the_previous_settlement_price()
    {
        desk.Futures("1,2026-11-02,Z,10,119,A,FIRM,O,B,FIRM,O")
            .SettlementPrices("Z,120")
            .At("2026-11-03T12:00")
            .SettlementPrices("Z,121");

        desk.Accept("A", "position-changes", Csv(ChangeHeader, "A,FIRM,Z,transfer,4,long,CLNT")).At("21:00");

        Assert.Equal(
            ["A CLNT 4000.00", "A FIRM 6000.00", "B FIRM -10000.00"],
            desk.Report("MT99", "member account gains_losses")
        );
    }

    [Fact]
    public void Settlement_is_due_on_the_next_day_that_the_currency_moves_and_later_for_a_limited_member()
    {
        var eve = new Desk("2026-09-29T07:30").Futures(
            "1,2026-09-29,Z,1,120,A,FIRM,O,L,FIRM,O",
            "2,2026-09-29,U,1,50,A,FIRM,O,L,FIRM,O"
        );

        Assert.Equal(
            ["A CAD 2026-10-01T08:15", "A USD 2026-09-30T08:15", "L CAD 2026-10-01T09:00", "L USD 2026-09-30T09:00"],
            eve.At("21:00").Report("MS01", "member currency due")
        );
    }

    [Fact]
    public void A_series_with_no_price_today_keeps_its_last_and_the_operator_is_told()
    {
        desk.Futures("1,2026-11-02,Z,1,119,A,FIRM,O,B,FIRM,O").SettlementPrices("Z,120").At("2026-11-03T21:00");

        Assert.Equal(["0.00 2400.00"], desk.Report("MS01", "gains_losses margin", viewer: "A"));
        Assert.Equal(["Z has no settlement price for 2026-11-03. It keeps 120.00, of 2026-11-02."], desk.Notices);
    }

    [Fact]
    public void Longs_equal_shorts_and_gains_sum_to_zero_and_to_each_members_profit()
    {
        var account = Gen.OneOf("A,FIRM", "A,OMNI", "A,CLNT", "B,FIRM", "B,OMNI", "L,FIRM");
        var side = Gen.Select(account, Gen.OneOf("O", "C"), (name, effect) => $"{name},{effect}");
        var price = Gen.Int[11_900, 12_100].Select(cents => cents / 100m);
        var days = Gen.Select(Gen.Select(Gen.Int[1, 50], price, side, side).Array[1, 20], price).Array[4];
        Seeded.Holds(days, 40, week =>
        {
            var market = new Desk();
            List<string> gains = [];
            foreach (var (index, (trades, close)) in week.Index())
            {
                var day = $"2026-11-0{index + 2}";
                market
                    .At($"{day}T12:00")
                    .Futures([
                        .. trades.Select(
                            (trade, id) =>
                                Invariant($"{id},{day},Z,{trade.Item1},{trade.Item2},{trade.Item3},{trade.Item4}")
                        ),
                    ]);
                market
                    .SettlementPrices(Invariant($"Z,{close}"))
                    .Accept("A", "gcm", Csv(GcmHeader, $"{day},A,OMNI,1,Z,{index},0"))
                    .At("21:00");
                gains.AddRange(market.Report("MS01", "member gains_losses"));

                Assert.Equal(market.Report("MP51", "long").Sum(Number), market.Report("MP51", "short").Sum(Number));
                Assert.Equal(0, market.Report("MS01", "gains_losses").Sum(Number));
            }

            var profits = week.SelectMany(day => day.Item1)
                .SelectMany(
                    trade => new[] { (trade.Item3[..1], 1), (trade.Item4[..1], -1) },
                    (trade, party) =>
                        Invariant($"{party.Item1} {party.Item2 * trade.Item1 * (week[^1].Item2 - trade.Item2) * 1000}")
                );
            Assert.All(ConservationTests.Sums(profits), profit =>
                Assert.Equal(profit.Value, ConservationTests.Sums(gains).GetValueOrDefault(profit.Key))
            );
        });
    }
}
