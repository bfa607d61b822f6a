namespace CdsFunctions.Tests.Securities.Netting;

public sealed class NovationTests
{
    private readonly Desk desk = new();

    [Fact]
    public void A_trade_is_novated_on_the_day_before_its_value_date_and_rolled_on_that_date()
    {
        desk.Prices($"{Rail},CAD,10").Trades($"T,2026-11-02,2026-11-04,{Rail},CAD,100,10,A1,B1,CNS");

        Assert.Empty(desk.At("2026-11-03T03:59").Positions());
        Assert.Equal(["A1 2026-11-04 100", "B1 2026-11-04 -100"], desk.At("04:00").Positions());
        Assert.Equal(["A1 - 100", "B1 - -100"], desk.At("2026-11-04T04:00").Positions());
        Assert.Equal(
            ["A1 NT 100 100", "B1 NT -100 -100"],
            desk.Report("000394", "ledger activity quantity balance", "2026-11-03")
        );
        Assert.Equal(["A1 MV -100 0", "B1 MV 100 0"], desk.Report("000394", "ledger activity quantity balance"));
        Assert.Equal(["A1 NT 100", "B1 NT -100"], desk.Report("000227", "ledger activity quantity"));
    }

    [Fact]
    public void A_step_runs_before_a_file_received_at_its_minute()
    {
        desk.Prices($"{Rail},CAD,10").At("18:00").Trades($"T,2026-11-02,,{Rail},CAD,100,10,A1,B1,CNS");

        Assert.Empty(desk.At("19:30").Report("cns-positions", "ledger"));
        Assert.Equal(["A1 - 100", "B1 - -100"], desk.At("2026-11-03T04:00").Positions());
    }

    [Fact]
    public void Trades_net_by_ledger_security_currency_and_value_date()
    {
        desk.Prices($"{Rail},CAD,10", $"{Rail},USD,7")
            .Trades(
                $"1,2026-11-02,,{Rail},CAD,100,10,A1,B1,CNS",
                $"2,2026-11-02,,{Rail},CAD,100,10,B1,C1,CNS",
                $"3,2026-11-02,,{Rail},CAD,55,10,D1,D1,CNS",
                $"4,2026-11-02,,{Rail},USD,30,7,C1,A1,CNS",
                $"5,2026-11-02,2026-11-02,{Rail},CAD,5,10,C1,A1,CNS"
            );

        Assert.Equal(
            [
                "A1 CAD - -5",
                "C1 CAD - 5",
                "A1 CAD 2026-11-03 100",
                "C1 CAD 2026-11-03 -100",
                "A1 USD 2026-11-03 -30",
                "C1 USD 2026-11-03 30",
            ],
            desk.At("18:00").Positions("ledger currency value_date quantity")
        );
    }

    [Fact]
    public void An_ineligible_security_or_a_participant_outside_CNS_makes_the_trade_TFT()
    {
        desk.Deposit($"B1,{Private},10", $"B1,{Rail},10");
        desk.Trades($"P,2026-11-02,,{Private},CAD,10,2,A1,B1,CNS", $"R,2026-11-02,,{Rail},CAD,10,3,N1,B1,CNS");

        Assert.Equal(["P NOT_ELIGIBLE", "R NOT_CNS_PARTICIPANT"], desk.At("18:00").Report("000300", "trade_id reason"));
        Assert.Equal(["P 20.00", "R 30.00"], desk.At("2026-11-03T00:30").Report("settled-trades", "trade_id amount"));
    }

    [Fact]
    public void A_trade_with_no_price_waits_and_is_listed_once_a_day()
    {
        desk.Trades($"T,2026-11-02,,{Rail},CAD,100,10,A1,B1,CNS").Prices($"{Rail},USD,7");

        Assert.Equal(["T NO_PRICE"], desk.At("2026-11-03T19:30").Report("000300", "trade_id reason"));
        Assert.Equal(["A1 - 100", "B1 - -100"], desk.Prices($"{Rail},CAD,10").At("2026-11-04T04:00").Positions());
        Assert.Empty(desk.Report("000300", "trade_id"));
    }

    [Fact]
    public void A_certificate_based_trade_is_recorded_and_never_settled()
    {
        desk.Prices($"{Rail},CAD,10").Deposit($"B1,{Rail},100").Trades($"T,2026-11-02,,{Rail},CAD,100,10,A1,B1,CBS");

        Assert.Equal(["B1 100"], desk.At("2026-11-04T19:30").Report("holdings", "ledger quantity"));
        Assert.Empty(desk.Positions());
    }

    [Fact]
    public void On_a_currency_holiday_positions_roll_but_nothing_is_novated_marked_settled_or_paid()
    {
        var eve = new Desk("2026-09-29T07:30").Prices($"{Rail},CAD,10").Deposit($"B1,{Rail},500");
        eve.Trades(
            $"GIVEN,2026-09-29,2026-09-30,{Rail},CAD,100,9,A1,B1,CNS",
            $"MISSING,2026-09-29,,{Rail},CAD,7,10,A1,B1,CNS"
        );

        eve.At("22:00").Prices($"{Rail},CAD,11").At("2026-09-30T19:30");

        Assert.Equal(["A1 - 100 10.00", "B1 - -100 10.00"], eve.Positions("ledger value_date quantity price"));
        Assert.Empty(eve.Report("payments", "ledger"));
        Assert.Equal(["A1 -970.00", "B1 970.00"], eve.At("2026-10-01T16:00").Report("payments", "ledger amount"));
    }
}
