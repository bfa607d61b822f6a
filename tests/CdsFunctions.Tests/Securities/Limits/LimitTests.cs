namespace CdsFunctions.Tests.Securities.Limits;

/// <summary>
/// In these tests, RAIL is priced at 10 with a haircut of 30%, so each share adds 7 to the aggregate collateral value
/// (ACV). TECH is priced at 50 USD with a haircut of 50%.
/// </summary>
public sealed class LimitTests
{
    private const string LineHeader = "action,lender,borrower,currency,amount";

    private readonly Desk desk = new Desk()
        .Accept(
            "HOUSE",
            "securities",
            Csv("isin,symbol,type,cns_eligible,haircut", $"{Rail},RAIL,E,Y,0.3", $"{Tech},TECH,E,Y,0.5")
        )
        .Prices($"{Rail},CAD,10", $"{Tech},USD,50")
        .Deposit($"B1,{Rail},1000", $"B1,{Private},1000");

    [Theory]
    [InlineData("1000,0,9999", "")]
    [InlineData("999.99,9999,9999", "T BF 0.01")]
    [InlineData("9999,0,300", "")]
    [InlineData("9999,0,299", "T BC 1")]
    [InlineData("0,0,0", "T BF 1000|T BC 300")]
    public void The_buyer_stays_within_its_cap_and_its_ACV_with_what_it_buys(string limits, string pending) =>
        Assert.Equal(pending, string.Join('|', desk.Limits($"A1,{limits}").Trades(Tft("T", 100, 10)).Pending()));

    [Fact]
    public void A_seller_cannot_give_away_the_collateral_behind_its_debit()
    {
        desk.Limits("A1,9999,0,300").Trades(Tft("BUY", 100, 10), Tft("CHEAP", 100, 6, "B1", "A1"));

        Assert.Equal(["CHEAP SC 100"], desk.Pending());
    }

    [Fact]
    public void Only_general_and_collateral_accounts_count_and_USD_securities_at_the_exchange_rate()
    {
        desk.Limits("A1,9999,0,0").Settings("fx.usd,1.4").Trades(Tft("T", 100, 10, isin: Private));

        desk.Accept(
            "HOUSE",
            "deposits",
            Csv("ledger,isin,quantity,account", $"A1,{Rail},999,SA000", $"A1,{Rail},10,CA000", $"A1,{Tech},20,GA000")
        );

        Assert.Equal(["T BC 230"], desk.Pending());
        Assert.Equal(
            ["CA000 70", "GA000 700"],
            desk.At("2026-11-03T07:00").Report("000037", "account value_cad", viewer: "A")
        );
    }

    [Fact]
    public void A_sector_limit_caps_what_a_class_may_add()
    {
        desk.Limits("A1,9999,0,100")
            .Accept("HOUSE", "sector-limits", Csv("ledger,sector,limit", "A1,equity,650"))
            .Deposit($"A1,{Rail},500");

        Assert.Equal(["T BC 250"], desk.Trades(Tft("T", 100, 10)).Pending());
        Assert.Equal(
            ["100 3500 2850 750"],
            desk.At("2026-11-03T07:00").Report("000031", "initial_acv collateral over_sector_limits acv", viewer: "A")
        );
    }

    [Fact]
    public void A_new_price_revalues_ACV_only_at_a_run()
    {
        desk.Limits("A1,9999,0,0").At("2026-11-03T09:00").Trades(Tft("T", 100, 10)).Prices($"{Rail},CAD,15");

        Assert.Equal(["T BC 300"], desk.Pending());
        Assert.Equal(["T"], desk.Accept("HOUSE", "runs", Csv("run", "prices")).Settled());
    }

    [Fact]
    public void The_ACV_check_ends_with_the_CAD_payment_exchange()
    {
        desk.Limits("A1,9999,0,300").Trades(Tft("BUY", 100, 10), Tft("FREE", 100, 0, "B1", "A1"));

        Assert.Equal(["FREE SC 700"], desk.At("15:59").Pending());
        Assert.Empty(desk.At("16:00").Pending());
    }

    [Fact]
    public void A_ledger_past_its_limits_may_do_what_brings_it_no_further_past()
    {
        desk.Trades(Tft("BUY", 100, 10)).Limits("A1,0,0,0").Trades(Tft("SELL", 10, 7, "B1", "A1"), Tft("MORE", 1, 1));

        Assert.Equal(["BUY", "SELL"], desk.Settled());
        Assert.Equal(["MORE BF 931"], desk.Pending());
        Assert.Empty(desk.Accept("HOUSE", "funds-deposits", Csv("ledger,currency,amount", "A1,CAD,931")).Pending());
    }

    [Fact]
    public void Marks_do_not_draw_on_the_cap_and_a_position_settles_as_far_as_the_cap_allows()
    {
        desk.Limits("A1,505,0,9999").Trades($"T,2026-11-02,,{Rail},CAD,100,12,A1,B1,CNS").At("2026-11-03T09:00");
        Assert.Equal(["A1 - 50", "B1 - -50"], desk.Positions());
        Assert.Equal(
            ["CAD 505.00 500.00 5.00", "USD 0.00 0.00 0.00"],
            desk.Report("000029", "currency cap debit room", viewer: "A")
        );

        desk.Accept("HOUSE", "funds-deposits", Csv("ledger,currency,amount", "A1,CAD,104.99"));

        Assert.Equal(["A1 - 40", "B1 - -40"], desk.Positions());
        Assert.Equal(["-695.01"], desk.At("16:00").Report("payments", "amount", viewer: "A"));
    }

    [Fact]
    public void Funds_from_a_sale_in_one_security_free_a_purchase_of_another()
    {
        desk.Limits("A1,0,0,9999")
            .Trades(Tft("BUY", 100, 10))
            .Deposit($"A1,{Bond},1000")
            .Trades(Tft("SELL", 1000, 100, "C1", "A1", Bond));

        Assert.Equal(["SELL", "BUY"], desk.Deposit($"D1,{Tech},1").Settled());
    }

    [Fact]
    public void A_line_of_credit_is_granted_confirmed_drawn_and_repaid()
    {
        desk.Limits("A1,400,0,9999")
            .Trades(Tft("T", 100, 10))
            .Accept("C", "credit-lines", Csv(LineHeader, "grant,C1,A1,CAD,700"));
        Assert.Equal(["T BF 600"], desk.Pending());

        Assert.Equal(["T"], desk.Accept("A", "credit-lines", Csv(LineHeader, "confirm,C1,A1,CAD,")).Settled());
        Assert.Equal(["2 amount IN_USE"], desk.Errors("C", "credit-lines", Csv(LineHeader, "grant,C1,A1,CAD,599")));

        desk.Accept("C", "credit-lines", Csv(LineHeader, "grant,C1,A1,CAD,900")).At("19:30");
        Assert.Equal(["700.00 600.00 600.00 0.00"], desk.Report("00036B", "confirmed drawn repaid owed", viewer: "C"));
        Assert.Equal(["900.00 200.00"], desk.Report("000046", "granted unconfirmed", viewer: "A"));
    }

    [Theory]
    [InlineData("A", "grant,C1,A1,CAD,700", "2 lender WRONG_LEDGER")]
    [InlineData("A", "grant,A1,A1,CAD,700", "2 borrower WRONG_LEDGER")]
    [InlineData("A", "confirm,C1,A1,CAD,", "2 lender UNKNOWN_LINE")]
    public void No_one_makes_a_line_for_itself(string sender, string row, string error) =>
        Assert.Equal([error], desk.Errors(sender, "credit-lines", Csv(LineHeader, row)));

    [Fact]
    public void On_a_currency_holiday_a_pending_trade_goes_back_to_confirmed()
    {
        desk.Limits("A1,0,0,9999").Trades(Tft("T", 100, 10));

        Assert.Equal(["T CURRENCY_HOLIDAY"], desk.At("2026-11-11T19:30").Report("pending-trades", "trade_id codes"));
        Assert.Equal(["T BF"], desk.At("2026-11-12T19:30").Report("pending-trades", "trade_id codes"));
    }

    private static string Tft(
        string id,
        int quantity,
        int price,
        string buyer = "A1",
        string seller = "B1",
        string isin = Rail
    ) => $"{id},2026-11-02,2026-11-02,{isin},CAD,{quantity},{price},{buyer},{seller},TFT";
}
