using CdsFunctions.Tests.Securities.Events;
using static CdsFunctions.Tests.Rigs.RiskMarket;

namespace CdsFunctions.Tests.Securities.RiskFunds;

public sealed class RingTests
{
    private const string Terms = "participant,cap,joined,sp,moodys,dbrs";
    private const string Requests = "participant,action,amount,amount_usd,date";

    private readonly Desk desk = Quiet()
        .Categories("A,settlement-agent,", "B,settlement-agent,", "C,settlement-agent,")
        .Accept(
            "HOUSE",
            "credit-rings",
            Csv(
                Terms,
                "A,1000000000,2020-01-01,AAA,,",
                "B,600000000,2020-01-01,AA+,Aa2,AA (high)",
                "C,400000000,2026-06-01,,Baa3,"
            )
        );

    [Fact]
    public void Caps_of_1000_600_and_400_share_a_pool_of_250() =>
        Assert.Equal(
            ["A 125000000.00 125000000.00", "B 75000000.00 71250000.00", "C 50000000.00 35000000.00"],
            desk.Report("credit-rings", "participant contribution initial_acv")
        );

    [Theory]
    [InlineData("B", "B,elect,1000000000,30000000,", "")]
    [InlineData("B", "B,elect,1000000001,,", "2 amount CAP_TOO_HIGH")]
    [InlineData("B", "B,elect,1000000000,30000001,", "2 amount_usd CAP_TOO_HIGH")]
    [InlineData("C", "C,elect,500000001,,", "2 amount CAP_TOO_HIGH")]
    [InlineData("A", "B,elect,1,,", "2 action WRONG_SENDER")]
    [InlineData("B", "B,increase,5,,2026-11-02", "2 date NOTICE_NEEDED")]
    public void An_agent_elects_its_own_cap_within_limits(string sender, string row, string error) =>
        Assert.Equal(error, string.Concat(desk.Errors(sender, "cap-requests", Csv(Requests, row))));

    [Fact]
    public void A_higher_cap_starts_on_a_later_day_once_its_contribution_is_pledged()
    {
        Ask("B", "B,elect,1000000000,,");
        desk.At("2026-11-03T09:00").Contribute("B1,pool,104166666.67");
        Assert.Equal("600000000.00", CapOf("B"));

        desk.At("2026-11-04T07:00");
        Assert.Equal("1000000000.00", CapOf("B"));
    }

    [Fact]
    public void An_increase_needs_every_consent_and_collateral_and_ends_with_the_payment_exchange()
    {
        Ask("C", "C,increase,50,,").Ask("A", "C,consent,,,");
        desk.Contribute("C1,special-pool,50").At("2026-11-03T09:00");
        Assert.Equal("400000000.00", CapOf("C"));

        Assert.Equal("400000050.00", Ask("B", "C,consent,,,").CapOf("C"));
        desk.At("16:00");
        Assert.Equal("400000000.00", CapOf("C"));
    }

    [Fact]
    public void The_others_force_a_reduction_which_settlement_checks_and_which_bars_increases()
    {
        Assert.Equal("400000000.00", Ask("A", "C,reduce,900,,").CapOf("C"));
        Ask("B", "C,reduce,900,,");
        desk.Deposit($"D1,{Rail},100").Buys("T C1 100 D1 TFT 02");

        Assert.Contains("T BF 100", desk.Pending());
        Assert.Equal(["2 action WRONG_STATUS"], desk.Errors("A", "cap-requests", Csv(Requests, "A,increase,5,,")));
    }

    [Fact]
    public void Lenders_share_by_exposure_and_low_ratings_cost_collateral_or_the_cap()
    {
        desk.Settings("pool.lenders,1000")
            .Categories("A,lender,", "B,lender,", "C,lender,", "D,federation,")
            .Accept(
                "HOUSE",
                "credit-rings",
                Csv(
                    "participant,cap,short_term,exposure",
                    "A,500,R-1 low,60",
                    "B,500,R-2 middle,30",
                    "C,500,R-2 low,10",
                    "D,400,R-1 middle,"
                )
            );

        Assert.Equal(
            [
                "A 500.00 600.00 0.00 600.00",
                "B 500.00 300.00 500.00 300.00",
                "C 0.00 100.00 0.00 100.00",
                "D 400.00 100.00 0.00 95.00",
            ],
            desk.Report("credit-rings", "participant cap_cad contribution special initial_acv")
        );
    }

    [Fact]
    public void A_family_shares_its_initial_acv()
    {
        desk.Categories("A,settlement-agent,F", "D,receiver,F")
            .Accept(
                "HOUSE",
                "credit-rings",
                Csv("participant,cap,joined,sp,pools,family_share", "A,1000000000,,AAA,,4", "D,0,,,none,1")
            );

        Assert.Equal(
            ["A 100000000.00", "B 71250000.00", "C 35000000.00", "D 25000000.00"],
            desk.Report("credit-rings", "participant initial_acv")
        );
    }

    private RingTests Ask(string sender, string row)
    {
        desk.Accept(sender, "cap-requests", Csv(Requests, row));
        return this;
    }

    private string CapOf(string participant) => desk.Report("credit-rings", "cap_cad", viewer: participant).Single();
}
