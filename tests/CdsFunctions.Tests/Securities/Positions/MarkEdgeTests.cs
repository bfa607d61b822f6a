using CdsFunctions.Domain.Securities.Positions.Marks;
using static CdsFunctions.Tests.Rigs.RiskMarket;

namespace CdsFunctions.Tests.Securities.Positions;

/// <summary>A buys from B, which holds nothing, so each position that falls due is a fail.</summary>
public sealed class MarkEdgeTests
{
    private readonly Desk desk = Quiet();

    [Fact]
    public void A_trade_is_marked_to_the_price_of_its_own_security_and_currency()
    {
        desk.Prices($"{Rail},CAD,10", $"{Rail},USD,8", $"{Tech},USD,5")
            .Trades(
                $"1,2026-11-02,,{Rail},CAD,100,9.90,A1,B1,CNS",
                $"2,2026-11-02,,{Rail},USD,100,7.50,A1,B1,CNS",
                $"3,2026-11-02,,{Tech},USD,100,5.25,A1,B1,CNS"
            )
            .At("18:00");

        // 100 × 0.10, 100 × 0.50 and 100 × −0.25.
        Assert.Equal(
            ["1 CAD 10.00", "2 USD 50.00", "3 USD -25.00"],
            desk.Report("000229", "trade_id currency amount", viewer: "A").Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void A_position_is_marked_to_the_price_of_its_own_security_and_currency_if_that_has_moved()
    {
        desk.Prices($"{Bond},CAD,99", $"{Rail},CAD,10", $"{Rail},USD,8", $"{Tech},USD,5")
            .Trades(
                $"1,2026-11-02,,{Bond},CAD,50000,99,A1,B1,CNS",
                $"2,2026-11-02,,{Rail},CAD,100,10,A1,B1,CNS",
                $"3,2026-11-02,,{Rail},USD,100,8,A1,B1,CNS",
                $"4,2026-11-02,,{Tech},USD,100,5,A1,B1,CNS"
            )
            .At("22:00")
            .Prices($"{Bond},CAD,99.10", $"{Rail},CAD,9", $"{Rail},USD,8.25")
            .At("2026-11-03T07:00");

        // 50,000 × 0.10 ÷ 100, 100 × −1.00 and 100 × 0.25.
        Assert.Equal(
            [$"{Bond} CAD 50.00", $"{Rail} CAD -100.00", $"{Rail} USD 25.00"],
            desk.Report("000229", "isin currency amount", viewer: "A").Order(StringComparer.Ordinal)
        );
    }

    [Fact]
    public void A_position_is_not_marked_to_a_price_that_is_dated_tomorrow()
    {
        desk.Prices($"{Rail},CAD,10")
            .Trades($"1,2026-11-02,,{Rail},CAD,100,10,A1,B1,CNS")
            .Accept("HOUSE", "prices", Csv(PriceHeader, $"2026-11-03,{Rail},CAD,11", $"2026-11-04,{Rail},CAD,99"))
            .At("2026-11-03T18:00");

        Assert.Equal(["11.00 100.00"], desk.Report("000229", "price amount", viewer: "A"));
    }

    [Fact]
    public void On_a_holiday_of_one_currency_only_the_other_has_marks_and_fail_marks()
    {
        // 26 November 2026 is Thanksgiving in the United States.
        var holiday = Quiet("2026-11-25T07:30")
            .Settings("fail.fee,2")
            .Prices($"{Rail},CAD,10", $"{Rail},USD,8")
            .Trades(
                $"1,2026-11-25,2026-11-25,{Rail},CAD,100,10,A1,B1,CNS",
                $"2,2026-11-25,2026-11-25,{Rail},USD,100,8,A1,B1,CNS"
            )
            .At("22:00")
            .Prices($"{Rail},CAD,11", $"{Rail},USD,9")
            .At("2026-11-26T19:30");

        Assert.Equal(["CAD -100.00"], holiday.Report("000229", "currency amount", viewer: "B"));
        Assert.Equal(["CAD -2.00"], holiday.Report("000124F", "currency amount", viewer: "B"));
    }

    [Theory]
    // The bonds are worth 1,000,000 × 73 ÷ 100 = 730,000, and a day at 5% is 730,000 × 0.05 ÷ 365 = 100.
    [InlineData("fail.rate,0.05", "A1 100.00 0.00", "B1 -100.00 0.00")]
    [InlineData("fail.fee,2", "A1 0.00 0.00", "B1 0.00 -2.00")]
    [InlineData("fail.fee,0")]
    public void The_fail_rate_and_the_fail_fee_each_apply_alone_and_only_to_what_is_due(
        string setting,
        params string[] expected
    )
    {
        desk.Settings(setting)
            .Prices($"{Bond},CAD,73")
            .Trades(
                $"DUE,2026-11-02,2026-11-02,{Bond},CAD,1000000,73,A1,B1,CNS",
                $"TOMORROW,2026-11-02,2026-11-03,{Bond},CAD,5000,73,C1,D1,CNS"
            )
            .At("19:30");

        Assert.Equal(expected, desk.Report("000124F", "ledger interest fee").Order(StringComparer.Ordinal));
    }

    [Fact]
    public void The_mark_on_a_trade_in_debt_is_truncated()
    {
        // 199 × 0.01 ÷ 100 is 0.0199.
        desk.Prices($"{Bond},CAD,99.01").Trades($"1,2026-11-02,,{Bond},CAD,199,99,A1,B1,CNS").At("18:00");

        Assert.Equal(["A1 0.01", "B1 -0.01"], desk.Report("000229", "ledger amount"));
    }

    [Theory]
    // 10,000,000,000 of face × 2.00 ÷ 100 is 200,000,000.00. In billionths of a dollar the product overflows a long.
    [InlineData(98, 20_000_000_000)]
    [InlineData(99, 10_000_000_000)]
    [InlineData(102, -20_000_000_000)]
    public void A_very_large_trade_in_debt_is_still_marked_for_each_100_of_face(long tradePrice, long cents) =>
        Assert.Equal(cents, new TradeMark(100_000_000_000, 100).Cents(10_000_000_000, tradePrice * 1_000_000_000));
}
