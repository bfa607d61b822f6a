using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Tests.Derivatives.Exercise;
using static CdsFunctions.Tests.Rigs.RiskMarket;

namespace CdsFunctions.Tests.Derivatives.Margin;

/// <summary>A Z needs 2,400.00 CAD, and a U needs 50 × 10 × 0.0333 = 16.65 USD.</summary>
public sealed class MarginRunEdgeTests
{
    private readonly Desk desk = Quiet().SettlementPrices("Z,120", "U,50");

    [Fact]
    public void One_call_adds_up_the_margin_pools_that_are_short_and_is_shown_only_beside_them()
    {
        desk.Pledge("A,gcm,500", "A,clearing-fund,9000", "B,firm,7200")
            .Deal("A,FIRM buys 1 Z at 120 from B,FIRM", "A,CLNT buys 2 Z at 120 from B,FIRM")
            .At("10:30");

        Assert.Equal(["A -7200.00"], desk.Report("member-payments", "member amount"));
        Assert.Equal(
            ["A firm 2400.00", "A gcm 0.00", "A non-gcm 4800.00", "B firm 0.00"],
            desk.Report("MS07", "member pool call")
        );
        Assert.Equal(
            [true, false, true, false],
            desk.Derivatives.Margins.Runs.ItemsOn(desk.Now.Date).Select(line => line.Payment is not null)
        );
        Assert.Equal("Made 1 margin call.", desk.Summaries["margin-morning"]);
    }

    [Fact]
    public void The_projection_counts_the_pools_that_would_be_called()
    {
        desk.Pledge("A,gcm,500").At("15:00").Deal("A,FIRM buys 1 Z at 120 from B,FIRM").At("16:30");

        Assert.Equal("Projected a call on 2 pools.", desk.Summaries["project-margin"]);
    }

    [Fact]
    public void A_limited_member_has_its_own_time_to_pay_where_that_ends_after_14_45()
    {
        desk.Settings("call.limited-minutes,150").Deal("A,FIRM buys 1 Z at 120 from L,FIRM").At("12:45");

        Assert.Equal(["2026-11-02T15:15"], desk.Report("member-payments", "due", viewer: "L"));
    }

    [Fact]
    public void A_limited_members_call_is_never_due_before_14_45()
    {
        desk.Settings("call.limited-minutes,30").Deal("A,FIRM buys 1 Z at 120 from L,FIRM").At("12:45");

        Assert.Equal(["2026-11-02T14:45"], desk.Report("member-payments", "due", viewer: "L"));
    }

    [Fact]
    public void A_call_on_a_holiday_of_its_currency_is_due_with_the_next_settlement()
    {
        // 26 November 2026 is Thanksgiving in the United States.
        var holiday = Quiet("2026-11-26T07:30")
            .SettlementPrices("Z,120", "U,50")
            .Deal("A,FIRM buys 1 Z at 120 from B,FIRM", "A,FIRM buys 1 U at 50 from B,FIRM")
            .At("10:30");

        Assert.Equal(
            ["CAD -2400.00 2026-11-26T11:30", "USD -16.65 2026-11-27T08:15"],
            holiday.Report("member-payments", "currency amount due", viewer: "A")
        );
    }

    [Fact]
    public void An_excess_in_CAD_covers_a_deficit_in_USD_and_the_call_is_rounded_up()
    {
        // 2.00 CAD is 1.4286 USD, which leaves 15.2214.
        desk.Settings("fx.usd,1.40").Pledge("A,firm,2").Deal("A,FIRM buys 1 U at 50 from B,FIRM").At("10:30");

        Assert.Equal(["USD -15.23"], desk.Report("member-payments", "currency amount", viewer: "A"));
    }

    [Fact]
    public void An_unpaid_call_is_still_shown_once_nothing_is_required()
    {
        desk.Settings("payments.mode,confirmed")
            .Deal("A,FIRM buys 1 Z at 120 from B,FIRM")
            .At("12:00")
            .Deal("B,FIRM buys 1 Z at 120 from A,FIRM")
            .At("12:45");

        Assert.Equal("afternoon 0.00 2400.00", desk.Report("MS07", "run requirement already_called", viewer: "A")[^1]);
    }

    [Fact]
    public void A_defaulter_is_not_called()
    {
        desk.Deal("A,FIRM buys 1 Z at 120 from B,FIRM").Accept("HOUSE", "member-defaults", Csv("member", "A"));

        Assert.Equal(["B"], desk.At("10:30").Report("member-payments", "member"));
    }

    [Theory]
    // A deficit of 100 CAD takes 80 USD of the 300 that are spare.
    [InlineData(900, 220)]
    [InlineData(0, 0)]
    [InlineData(1100, 300)]
    public void An_excess_leaves_out_only_what_covers_the_same_pools_other_currency(int heldInCad, int excess)
    {
        var inUsd = Cover(Pool.Firm, Currency.USD, required: 200, held: 500);
        PoolCover[] covers =
        [
            Cover(Pool.Firm, Currency.CAD, required: 1000, held: heldInCad),
            inUsd,
            Cover(Pool.Gcm, Currency.CAD, required: 50, held: 0),
        ];

        Assert.Equal(
            Money.Exactly(excess, Currency.USD),
            inUsd.Excess(covers, desk.Settings("fx.usd,1.25").Derivatives.SharedData)
        );
    }

    private static PoolCover Cover(Pool pool, Currency currency, int required, int held) =>
        new(
            new("A"),
            pool,
            Money.Exactly(required, currency),
            Money.Exactly(held, currency),
            Money.Zero(currency),
            Money.Zero(currency)
        );
}
