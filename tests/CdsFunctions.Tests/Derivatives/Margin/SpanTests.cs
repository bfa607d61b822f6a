using System.Text;
using System.Xml.Linq;
using CdsFunctions.Formats.Derivatives.Margin;
using CdsFunctions.Tests.Derivatives.Exercise;
using static CdsFunctions.Tests.Derivatives.Exercise.OptionMarket;

namespace CdsFunctions.Tests.Derivatives.Margin;

public sealed class SpanTests
{
    private const string Parts =
        "risk_account scanning_risk spread_charge inter_product_credit minimum_top_up net_option_value margin";

    private readonly Desk desk = Open();

    [Theory]
    // A is short a call that is 2 in the money. A rise of 2.40 loses 2,400, and the option's value of 2,000 is added to
    // the margin.
    [InlineData("FIRM 2400 0 0 0 -2000 4400.00", "B,FIRM buys 1 ZC at 2 from A,FIRM")]
    // A is long the same call, so A can lose only the 2,000 that the call is worth.
    [InlineData("FIRM 2000 0 0 0 2000 0.00", "A,FIRM buys 1 ZC at 2 from B,FIRM")]
    // A long future of the same month covers the short call, except for the 0.40 that the price can fall below the
    // strike. A fall of two ranges gives the larger scanning risk: 35% of a loss of 2,800.
    [InlineData(
        "FIRM 980 0 0 0 -2000 2980.00",
        "B,FIRM buys 1 ZC at 2 from A,FIRM",
        "A,FIRM buys 1 Z at 120 from B,FIRM"
    )]
    // With next month's future at 119 as the cover, the scanning risk is 35% of 2,760, and a spread charge is added.
    [InlineData(
        "FIRM 966 300 0 0 -2000 3266.00",
        "B,FIRM buys 1 ZC at 2 from A,FIRM",
        "A,FIRM buys 1 H at 119 from B,FIRM"
    )]
    // No scenario reaches the put's strike of 110, so the short option minimum applies to each of the three puts.
    [InlineData("FIRM 0 0 0 120 -30 150.00", "B,FIRM buys 3 ZP at 0.01 from A,FIRM")]
    // A sub-account is margined with its account.
    [InlineData(
        "FIRM 2400 0 0 0 0 2400.00",
        "A,FIRM buys 3 Z at 120 from B,FIRM",
        "B,FIRM buys 2 Z at 120 from A,DESK"
    )]
    // A client account gets no credit for its long options, even against its own short options.
    [InlineData(
        "CLNT 500 0 0 0 -500 1000.00",
        "A,CLNT buys 4 RC at 5 from B,FIRM",
        "B,FIRM buys 1 RC at 5 from A,CLNT"
    )]
    public void Margin_follows_the_method(string expected, params string[] deals) =>
        Assert.Equal([expected], desk.Deal(deals).At("21:00").Report("MS06", Parts, viewer: "A"));

    [Fact]
    public void Long_options_in_one_product_count_against_another_but_the_total_is_not_below_zero()
    {
        // At a price of 9, each call is worth 900 and can lose 500. A mini future needs 240 of margin.
        desk.Volatilities("RC,9,0")
            .Deal(
                "A,FIRM buys 1 RC at 9 from B,FIRM",
                "A,FIRM buys 2 MZ at 120 from B,FIRM",
                "C,FIRM buys 2 RC at 9 from B,FIRM"
            )
            .At("21:00");

        Assert.Equal(
            ["A 0 80.00", "C 800 0.00"],
            desk.Report("MS06", "member rounding_and_floor margin").Where(row => row[0] != 'B')
        );
        Assert.Equal(
            ["MINI MZ 2 13 480 480.00", "RAIL RC 1 13 500 -400.00"],
            desk.Report("MS08", "product series net worst_scenario worst_loss product_margin", viewer: "A")
        );
    }

    [Fact]
    public void Opposite_products_earn_a_credit_on_the_deltas_that_pair_up()
    {
        desk.Accept(
                "HOUSE",
                "product-credits",
                Csv("priority,product,other_product,rate,other_deltas", "1,CGB,MINI,0.75,10", "2,MINI,CGB,0.5,1")
            )
            .Deal(
                "A,FIRM buys 3 Z at 120 from B,FIRM",
                "C,FIRM buys 20 MZ at 120 from A,FIRM",
                "B,FIRM buys 1 MZ at 120 from C,FIRM",
                "C,FIRM buys 1 Z at 120 from B,FIRM"
            );

        // A has two spreads, each with 2,400 of risk on either side. B has a tenth of one spread. C is long in both
        // products, so C has no spread.
        Assert.Equal(
            ["A 7200 4800.00", "B 360 9480.00", "C 0 6960.00"],
            desk.At("21:00").Report("MS06", "member inter_product_credit margin")
        );
    }

    [Fact]
    public void Volatility_moves_with_the_price_and_time_runs_to_expiry_at_the_rate()
    {
        desk.Settings("rate.cad,0.03")
            .Accept(
                "HOUSE",
                "products",
                Csv(
                    "product,currency,multiplier,margin_interval,spread_charge,volatility_range",
                    "CGB,CAD,1000,0.02,300,0.01"
                )
            )
            .Volatilities("CALL,1.70,0.10")
            .Deal("B,FIRM buys 1 CALL at 1.70 from A,FIRM");

        // With a strike of 120, 46 days to expiry and a rate of 3%, Black-76 values the call at 1.693008 now, and at
        // 3.313134 in the worst scenario (a price of 122.40 and a volatility of 11%).
        Assert.Equal(["11 3320.13"], desk.At("21:00").Report("MS08", "worst_scenario product_margin", viewer: "A"));
    }

    [Fact]
    public void An_option_with_missing_figures_is_never_margined_as_zero_and_the_operator_is_told()
    {
        desk.Accept(
                "HOUSE",
                "series",
                Csv("series,product,kind,expiry,strike,underlying", $"TC,RAIL,call,2026-12-18,30,{Tech}")
            )
            .Deal(
                "B,FIRM buys 1 CALL at 1.70 from A,FIRM",
                "B,FIRM buys 1 TC at 40 from C,FIRM",
                "B,FIRM buys 1 RC at 5 from L,FIRM"
            )
            .At("2026-11-03T21:00");

        Assert.Equal(["A FIRM", "B FIRM", "C FIRM", "L FIRM"], desk.Report("MS06", "member account"));
        Assert.All(desk.Report("MS06", "scanning_risk").Select(Number), risk => Assert.True(risk > 100));
        Assert.All(
            [
                "CALL has no settlement price for 2026-11-02. Its last trade price, 1.70, stands in.",
                "CALL has no volatility for 2026-11-02. The one that its price implies, 0.1000",
                $"{Tech}, under TC, has no price for 2026-11-02. It has never had one, so the strike stands in.",
                "TC has no volatility for 2026-11-02. The setting volatility.last-resort, 0.5, stands in.",
                "RC has no volatility for 2026-11-03. That of 2026-11-02, 0, stands in.",
                $"{Rail}, under RC, has no price for 2026-11-03. Its last, 50.00, stands in.",
            ],
            (string start) =>
                Assert.Contains(desk.Notices, notice => notice.StartsWith(start, StringComparison.Ordinal))
        );
    }

    [Theory]
    [InlineData("N,CGB,call,2026-12-18,,Z", "2 strike MISSING_VALUE")]
    [InlineData("N,CGB,call,2026-12-18,120,", "2 underlying MISSING_VALUE")]
    [InlineData("N,CGB,call,2026-12-18,120,ZC", "2 underlying UNKNOWN_SERIES")]
    [InlineData("N,CGB,call,2026-12-19,120,Z", "2 expiry WRONG_DATE")]
    [InlineData("N,CGB,future,2026-12-18,,CARAIL000007", "2 underlying BAD_ISIN")]
    [InlineData("CALL,CGB,call,2026-12-18,121,Z", "2 strike IN_USE")]
    public void A_series_that_could_not_be_valued_is_refused(string row, string error) =>
        Assert.Equal(
            [error],
            desk.Deal("B,FIRM buys 1 CALL at 1 from A,FIRM")
                .Errors("HOUSE", "series", Csv("series,product,kind,expiry,strike,underlying", row))
        );

    [Fact]
    public async Task The_risk_parameter_file_alone_gives_the_scanning_risk()
    {
        desk.Volatilities("CALL,1.70,0.10")
            .Deal("B,FIRM buys 7 CALL at 1.70 from A,FIRM", "A,FIRM buys 3 Z at 120 from B,FIRM")
            .At("21:00");
        using var file = new MemoryStream();
        await SpanFile.Of(desk.Derivatives, desk.Now.Date)!.WriteAsync(file);

        var arrays = XDocument
            .Parse(Encoding.UTF8.GetString(file.ToArray()).TrimStart('\uFEFF'))
            .Descendants("ra")
            .ToDictionary(
                array => array.Parent!.Element("alias")!.Element("aVal")!.Value,
                array => array.Elements("a").Select(loss => (decimal)loss)
            );
        Assert.Equal(
            Number(desk.Report("MS06", "scanning_risk", viewer: "A").Single()),
            arrays["CALL"].Zip(arrays["Z"], (call, future) => (3 * future) - (7 * call)).Max()
        );
        Assert.Equal(
            [0, 0, -800, -800, 800, 800, -1600, -1600, 1600, 1600, -2400, -2400, 2400, 2400, -1680, 1680],
            arrays["Z"]
        );
        Assert.Equal(["CARAIL000006 50.00", "Z 120.00"], desk.Report("MI12", "underlying price", viewer: "L"));
    }
}
