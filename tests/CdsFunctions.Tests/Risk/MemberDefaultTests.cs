using CdsFunctions.Domain.Risk.Waterfall;
using CsCheck;
using static CdsFunctions.Tests.Risk.RiskMarket;

namespace CdsFunctions.Tests.Risk;

public sealed class MemberDefaultTests
{
    private const string Payments = "member,payer,amount";

    [Fact]
    public void A_loss_of_100_takes_40_10_5_18_12_9_6_and_a_recovery_of_47_repays_27_18_and_2()
    {
        var desk = CloseOut(Market(40_000_000, 10_000_000, 18_000_000, 12_000_000), 20);
        Assert.Equal(
            [
                "loss A 100000000.00",
                "margin A 40000000.00",
                "clearing-fund-deposit A 10000000.00",
                "house-capital HOUSE 5000000.00",
                "survivors-collateral B 18000000.00",
                "survivors-collateral O 12000000.00",
                "call B 9000000.00",
                "call O 6000000.00",
            ],
            desk.Report("member-defaults", Shares)
        );

        desk.Accept("HOUSE", "member-default-payments", Csv(Payments, "A,B,9000000", "A,O,6000000"))
            .Accept("HOUSE", "member-default-payments", Csv(Payments, "A,A,47000000"));

        Assert.Equal(
            [
                "recovery A 47000000.00",
                "recovery B -27000000.00",
                "recovery O -18000000.00",
                "recovery HOUSE -2000000.00",
            ],
            desk.Report("member-defaults", Shares)[^4..]
        );
        Assert.Equal(["27000000.00"], desk.At("21:00").Report("MS01", "default", viewer: "B"));
        Assert.DoesNotContain(desk.Report("member-defaults", "party", viewer: "B"), party => party is "O" or "HOUSE");
    }

    [Fact]
    public void A_share_that_is_not_paid_is_spread_again_up_to_each_limit()
    {
        var desk = CloseOut(Market(0, 0, 18_000_000, 12_000_000).Settings("payments.mode,confirmed"), 60)
            .Accept("HOUSE", "member-default-payments", Csv(Payments, "A,B,15000000"))
            .At("2026-11-03T14:00");

        Assert.Equal(
            [
                "call B 15000000.00",
                "call O 10000000.00",
                "call O -10000000.00",
                "call B 3000000.00",
                "uncovered HOUSE 7000000.00",
            ],
            desk.Report("member-defaults", Shares)[^5..]
        );
    }

    [Fact]
    public void A_default_is_declared_once_and_only_by_the_operator()
    {
        var desk = Market(0, 0, 1, 1);

        Assert.Equal(["WRONG_SENDER"], desk.Errors("B", "member-defaults", Csv("member", "A")));
        Assert.Equal(
            ["2 member IN_DEFAULT"],
            CloseOut(desk, 120).Errors("HOUSE", "member-defaults", Csv("member", "A"))
        );
    }

    [Fact]
    public void A_declared_client_is_ported_with_its_margin()
    {
        var desk = Quiet()
            .SettlementPrices("Z,100")
            .Futures("1,2026-11-02,Z,10,100,A,OMNI,O,B,FIRM,O")
            .Pledge("A,gcm,20000")
            .At("19:30")
            .Accept("A", "gcm", Csv(GcmHeader, "2026-11-02,A,OMNI,7,Z,6,0", "2026-11-02,A,OMNI,8,Z,4,0"))
            .At("2026-11-03T10:00")
            .Accept("HOUSE", "member-defaults", Csv("member", "A"))
            .Accept("HOUSE", "portings", Csv("member,account,client,to_member,to_account", "A,OMNI,7,B,OMNI"))
            .Accept("HOUSE", "member-close-outs", Csv("member,series,price,to_member,to_account", "A,Z,99,L,FIRM"))
            .At("21:00");

        Assert.Equal(["B FIRM Z 0 10", "B OMNI Z 6 0", "L FIRM Z 4 0"], desk.Contracts());
        Assert.Equal(["7 6"], desk.Report("MP55", "risk_account long", viewer: "B"));
        Assert.Contains("gcm D 12000", desk.Report("MA01", "pool entry quantity", viewer: "B"));
        Assert.Equal(
            ["loss A 4000.00", "margin A 4000.00", "surplus A 4000.00"],
            desk.Report("member-defaults", Shares)
        );
    }

    [Fact]
    public void Every_waterfall_adds_up_keeps_its_order_and_its_limits_and_is_what_the_drill_showed()
    {
        var cents = Gen.Long[1, 2_000_000_000].Select(number => number / 100m);
        Seeded.Holds(Gen.Select(cents, cents, cents, cents, Gen.Int[1, 90]), 60, draw =>
        {
            var (margin, own, first, second, percent) = draw;
            var desk = Market(margin, own, first, second)
                .Stress(FormattableString.Invariant($"fall,CGB,,{-percent / 100m}"));
            var drill = MemberDefault
                .Procedure.Drill(desk.Derivatives, [new("A")], "fall", new(desk.Now.Date, desk.Now, 0))
                .Single();
            var real = CloseOut(desk, 1.2m * (100 - percent)).Derivatives.Defaults.Cases[new("A")];

            var left = 1_200_000m * percent;
            foreach (
                var (layer, size) in new[]
                {
                    (Layer.Margin, margin),
                    (Layer.ClearingFundDeposit, own),
                    (Layer.HouseCapital, 5_000_000),
                    (Layer.SurvivorsCollateral, first + second),
                    (Layer.Call, first + second),
                    (Layer.Uncovered, decimal.MaxValue),
                }
            )
            {
                Assert.Equal(Math.Min(left, size), real.Sum(layer));
                left -= real.Sum(layer);
            }

            Assert.All([Layer.SurvivorsCollateral, Layer.Call], layer =>
                Assert.True(real.Borne(new("B"), layer) <= first && real.Borne(new("O"), layer) <= second)
            );
            Assert.Equal(real.Statement, drill.Statement);
        });
    }

    /// <summary>A is long 1,000 at 120.00 × 1,000.</summary>
    private static Desk Market(params decimal[] deposits) =>
        Quiet()
            .Settings("collateral.notice-days,0")
            .SettlementPrices("Z,120")
            .Futures("1,2026-11-02,Z,1000,120,A,FIRM,O,L,FIRM,O")
            .Pledge([
                .. "A,firm A,clearing-fund B,clearing-fund O,clearing-fund"
                    .Split(' ')
                    .Zip(deposits)
                    .Where(row => row.Second > 0)
                    .Select(row => FormattableString.Invariant($"{row.First},{row.Second}")),
            ]);

    private static Desk CloseOut(Desk desk, decimal price) =>
        desk.Accept("HOUSE", "member-defaults", Csv("member", "A"))
            .Accept(
                "HOUSE",
                "member-close-outs",
                Csv("member,series,price", FormattableString.Invariant($"A,Z,{price}"))
            );
}
