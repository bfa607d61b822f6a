using static CdsFunctions.Tests.Rigs.RiskMarket;

namespace CdsFunctions.Tests.Shared;

public sealed class HaircutTests
{
    private readonly Desk desk = Quiet();

    [Theory]
    [InlineData(50_000, 1, "high", 2)]
    [InlineData(49_999, 1, "normal", 3)]
    [InlineData(10_000, 1, "low", 5)]
    [InlineData(1_000_000, 2, "low", 5)]
    [InlineData(9_999, 1, "illiquid", 10)]
    [InlineData(1_000_000, 10, "illiquid", 10)]
    public void A_security_takes_the_first_class_whose_two_tests_it_passes(
        long volume,
        int tradedEvery,
        string name,
        int days
    )
    {
        var row = Haircut(desk.Zigzag(Rail, 300, ago => ago % tradedEvery == 0 ? volume : 0)).Split(' ');

        Assert.Equal(["history", name], row[1..]);
        Assert.Equal(2.33 * ZigzagSigma * Math.Sqrt(days), (double)Number(row[0]), tolerance: 1e-6);
    }

    [Fact]
    public void No_volume_or_a_short_history_takes_all_of_the_value()
    {
        Assert.Equal("1 history untraded", Haircut(desk.Zigzag(Rail, 300, _ => 0)));
        Assert.Equal("1 none short-history", Haircut(Quiet().Zigzag(Rail, 89, _ => 1_000_000)));
    }

    [Fact]
    public void A_flat_price_is_not_a_silent_zero()
    {
        Assert.Equal("0 history high", Haircut(desk.Zigzag(Rail, 100, _ => 1_000_000, high: 100)));
        Assert.Single(desk.Notices, notice => notice.Contains("has never moved", StringComparison.Ordinal));
    }

    [Theory]
    [InlineData("canada,2027-11-03,", "0.005 debt-table")]
    [InlineData("Government of Canada,2027-11-04,", "0.01 debt-table")]
    [InlineData("provincial,2034-01-01,", "0.045 debt-table")]
    [InlineData("corporate-a,2050-01-01,", "0.11 debt-table")]
    [InlineData("corporate-a,2050-01-01,0.2", "0.2 entered")]
    [InlineData("other,2050-01-01,", "1 none")]
    public void Debt_goes_by_the_table_unless_a_haircut_was_entered(string terms, string expected)
    {
        desk.Accept(
            "HOUSE",
            "securities",
            Csv("isin,symbol,type,cns_eligible,issuer_class,maturity,haircut", $"{Rail},RAIL,D,Y,{terms}")
        );

        Assert.Equal($"{expected} short-history", Haircut(desk));
    }

    [Fact]
    public void It_values_collateral_in_both_books()
    {
        desk.Zigzag(Rail, 100, _ => 1_000_000)
            .Deposit($"A1,{Rail},1000")
            .At("2026-11-03T09:00")
            .Accept("A", "collateral", Csv("member,action,pool,isin,quantity", $"A,deposit,firm,{Rail},1000"));
        var value = 100_000 * (1 - (2.33 * ZigzagSigma * Math.Sqrt(2)));

        Assert.Equal(value, (double)Number(desk.Report("000037", "value_cad")[0]), tolerance: 0.1);
        Assert.Equal(value, (double)Number(desk.Report("MA01", "value")[0]), tolerance: 0.1);
    }

    [Theory]
    [InlineData("0")]
    [InlineData("-1")]
    public void A_price_of_zero_or_less_is_refused(string price) =>
        Assert.Equal(
            ["2 price BAD_PRICE"],
            desk.Errors("HOUSE", "prices", Csv(PriceHeader, $"2026-11-02,{Rail},CAD,{price}"))
        );

    private static string Haircut(Desk desk) =>
        desk.At("2026-11-03T07:00")
            .Report("haircuts", "isin haircut source class", viewer: "B")
            .Single(row => row.StartsWith(Rail, StringComparison.Ordinal))[(Rail.Length + 1)..];
}
