using CdsFunctions.Tests.Securities.Events;
using static CdsFunctions.Tests.Rigs.RiskMarket;

namespace CdsFunctions.Tests.Securities.RiskFunds;

public sealed class CnsFundTests
{
    private readonly Desk desk = Quiet();

    [Theory]
    [InlineData(1_000, 2)]
    [InlineData(250_000, 4)]
    [InlineData(1_500_000, 16)]
    public void A_position_that_is_large_beside_the_volume_is_held_longer(long quantity, int days)
    {
        desk.Zigzag(Rail, 100, _ => 100_000)
            .Trades($"1,2026-11-02,,{Rail},CAD,{quantity},100,A1,B1,CNS")
            .At("2026-11-03T07:00");

        Assert.Equal(
            quantity * 100 * 2.33 * ZigzagSigma * Math.Sqrt(days),
            (double)Number(Own("cns-fund", "var")),
            tolerance: 0.01
        );
        Assert.Equal(
            [$"{days} {Own("cns-fund", "var")}"],
            desk.Report("cns-fund-positions", "holding_days var", viewer: "A")
        );
    }

    [Fact]
    public void Positions_that_move_together_offset_only_if_they_diversify()
    {
        desk.Zigzag(Rail, 100, _ => 100_000)
            .Zigzag(Tech, 100, _ => 100_000)
            .Prices($"{Bond},CAD,100")
            .Trades(
                $"1,2026-11-02,,{Rail},CAD,1000,100,A1,B1,CNS",
                $"2,2026-11-02,,{Tech},CAD,1000,100,B1,A1,CNS",
                $"3,2026-11-02,,{Bond},CAD,500,100,B1,A1,CNS"
            )
            .At("2026-11-03T07:00");

        Assert.Equal("0.00 500.00", Own("cns-fund", "diversified_var undiversified_var"));
    }

    [Fact]
    public void The_requirement_is_the_root_of_the_squares_and_remembers_past_days()
    {
        // With no price history the haircut is 100%, so the VaR is the position's value, 100 × 4. The unpaid mark is
        // 100 × (7 − 4).
        desk.Prices($"{Rail},CAD,4")
            .Trades($"1,2026-11-02,,{Rail},CAD,100,7,A1,B1,CNS")
            .Contribute("A1,participant-fund,120")
            .At("2026-11-03T07:00");
        Assert.Equal(
            "400.00 300.00 500.00 120.00 380.00",
            Own("cns-fund", "position_component mark_component requirement collateral shortfall")
        );
        Assert.Equal(
            ["2 quantity LEAVES_DEFICIT"],
            desk.Errors("A", "contributions", Csv("ledger,fund,action,quantity", "A1,participant-fund,release,1"))
        );

        desk.Deposit($"B1,{Rail},100").At("2026-11-04T07:00");
        Assert.Equal("0.00 200.00 300.00", Own("cns-fund", "var position_component mark_component"));
    }

    [Theory]
    [InlineData(9_000_000, "0.00", "", "")]
    [InlineData(10_000_000, "0.00", "75", "")]
    [InlineData(12_600_000, "6000000.00", "75 100", "100")]
    [InlineData(18_600_000, "72000000.00", "75 100 150", "100 150")]
    public void Over_the_cap_126_costs_6_and_186_costs_72(long quantity, string surcharge, string own, string toAll)
    {
        desk.Prices($"{Rail},CAD,10").Buys($"1 A1 {quantity / 2} B1", $"2 A1 {quantity / 2} C1").At("2026-11-03T07:00");

        Assert.Equal(surcharge, Own("cns-fund", "cap_surcharge"));
        Assert.Equal(
            (own, toAll),
            (Own("cap-notices", "percent"), string.Join(' ', desk.Report("cap-notices", "percent", viewer: "D")))
        );
        Assert.Empty(desk.At("2026-11-04T07:00").Report("cap-notices", "percent"));
        Assert.Empty(desk.Paid("03"));
    }

    [Fact]
    public void The_default_fund_is_the_worst_stress_loss_shared_by_requirement()
    {
        // The requirements of A, B and C are 10% of 4,000, 3,000 and 1,000. A fall of 30% costs A 1,200, which is 800
        // more than A's own requirement.
        var month = Quiet("2026-11-26T07:30")
            .Accept("HOUSE", "securities", Csv("isin,symbol,type,cns_eligible,haircut", $"{Rail},RAIL,E,Y,0.1"))
            .Stress($"fall,,{Rail},-0.3")
            .Prices($"{Rail},CAD,10")
            .Buys("1 A1 300 B1", "2 A1 100 C1")
            .At("2026-12-01T07:00");

        Assert.Equal(
            ["fall 1200.00 800.00"],
            month.Report("cns-stress", "scenario close_out_loss stress_loss", viewer: "A")
        );
        Assert.Equal(
            ["A 400.00", "B 300.00", "C 100.00", "D 0.00"],
            month.Report("cns-default-fund", "participant required")
        );
        Assert.Equal(
            ["participant-fund 100.00", "default-fund 100.00"],
            month.Report("contributions", "fund shortfall", viewer: "C")
        );
    }

    private string Own(string code, string columns) => string.Join(' ', desk.Report(code, columns, viewer: "A"));
}
