namespace CdsFunctions.Tests.Securities.Settlement;

public sealed class SettlementTests
{
    private readonly Desk desk = new Desk().Prices($"{Rail},CAD,10.005");

    [Fact]
    public void A_position_settles_in_part_at_its_mark_and_the_house_keeps_the_residue()
    {
        desk.Deposit($"B1,{Rail},33").Trades(Cns("T", 100, "A1", "B1")).At("2026-11-03T19:30");

        Assert.Equal(["A1 67", "B1 -67"], desk.Report("cns-positions", "ledger quantity"));
        Assert.Equal(["A1 GA000 33"], desk.Report("holdings", "ledger account quantity"));
        Assert.Equal(["A1 -330.17", "B1 330.16", "HOUSE 0.01"], desk.Report("payments", "ledger amount"));
    }

    [Fact]
    public void Receivers_are_served_oldest_first_then_smallest_then_by_ledger_code()
    {
        desk.Trades(Cns("1", 500, "D1", "A1", "2026-11-02"), Cns("2", 20, "C1", "A1"), Cns("3", 20, "B1", "A1"))
            .At("2026-11-03T09:00");

        Assert.Equal(["A1 - -30", "B1 - 10", "C1 - 20"], desk.Deposit($"A1,{Rail},510").Positions());
        Assert.Equal(["A1 - -1", "C1 - 1"], desk.Deposit($"A1,{Rail},29").Positions());
    }

    [Fact]
    public void Age_restarts_when_a_roll_changes_the_sign_and_not_when_it_adds()
    {
        desk.Trades(Cns("1", 10, "A1", "B1", "2026-11-02"), Cns("2", 30, "B1", "C1"), Cns("3", 90, "A1", "C1"))
            .At("2026-11-03T09:00");

        Assert.Equal(
            ["A1 100 2026-11-02", "B1 20 2026-11-03", "C1 -120 2026-11-03"],
            desk.Positions("ledger quantity outstanding_since")
        );
    }

    [Fact]
    public void Only_the_general_account_delivers()
    {
        desk.Accept("HOUSE", "deposits", Csv("ledger,isin,quantity,account", $"B1,{Rail},100,SA000"))
            .Trades(Cns("T", 100, "A1", "B1"));

        Assert.Equal(["A1 - 100", "B1 - -100"], desk.At("2026-11-03T09:00").Positions());
    }

    [Theory]
    [InlineData("2026-11-03T06:59", false)]
    [InlineData("2026-11-03T07:00", true)]
    [InlineData("2026-11-03T15:59", true)]
    [InlineData("2026-11-03T16:00", false)]
    public void A_deposit_frees_a_position_at_once_only_by_day(string time, bool settles) =>
        Assert.Equal(
            settles,
            desk.Trades(Cns("T", 100, "A1", "B1")).At(time).Deposit($"B1,{Rail},100").Positions() is []
        );

    [Theory]
    [InlineData("00:29", "1", false)]
    [InlineData("00:30", "1", true)]
    [InlineData("04:00", "1", false)]
    [InlineData("07:00", "1", true)]
    [InlineData("16:00", "1", false)]
    [InlineData("16:00", "0", true)]
    [InlineData("19:30", "0", false)]
    public void A_TFT_trade_settles_at_once_in_its_windows(string time, string price, bool settles)
    {
        desk.Deposit($"B1,{Rail},1").At($"2026-11-03T{time}").Trades($"T,2026-11-02,,{Rail},CAD,1,{price},A1,B1,TFT");

        Assert.Equal(settles, desk.Report("settled-trades", "trade_id") is ["T"]);
    }

    [Fact]
    public void A_TFT_trade_settles_whole_to_the_nearest_cent_halves_up()
    {
        desk.Deposit($"B1,{Bond},999").Trades($"T,2026-11-02,2026-11-02,{Bond},CAD,1000,99.1225,A1,B1,TFT");

        Assert.Empty(desk.Report("settled-trades", "amount"));
        Assert.Equal(["991.23"], desk.Deposit($"B1,{Bond},1").Report("settled-trades", "amount"));
    }

    [Fact]
    public void Mandatory_cash_goes_first_in_USD_then_CAD_and_then_positions_and_then_other_trades()
    {
        desk.Trades(Cns("CNS", 10, "A1", "B1"))
            .At("2026-11-03T09:00")
            .Accept(
                "X",
                "trades",
                Csv(
                    TradeHeader + ",mandatory_cash",
                    $"LATER,2026-11-02,2026-11-03,{Rail},CAD,10,1,C1,B1,TFT,N",
                    $"EARLIER,2026-11-02,2026-11-02,{Rail},CAD,10,1,C1,B1,TFT,N",
                    $"CAD,2026-11-02,,{Rail},CAD,10,1,C1,B1,TFT,Y",
                    $"USD,2026-11-02,,{Rail},USD,10,1,C1,B1,TFT,Y"
                )
            );

        Assert.Equal(["USD"], desk.Deposit($"B1,{Rail},10").Report("settled-trades", "trade_id"));
        Assert.Equal(["USD", "CAD"], desk.Deposit($"B1,{Rail},20").Report("settled-trades", "trade_id"));
        Assert.Empty(desk.Positions());
        Assert.Equal(["USD", "CAD", "EARLIER"], desk.Deposit($"B1,{Rail},10").Report("settled-trades", "trade_id"));
    }

    [Fact]
    public void There_is_one_pass_after_each_file_and_the_next_finds_what_it_freed()
    {
        desk.Trades(
            $"SECOND,2026-11-02,2026-11-02,{Rail},CAD,10,1,C1,B1,TFT",
            $"FIRST,2026-11-02,2026-11-02,{Rail},CAD,10,1,B1,A1,TFT"
        );

        Assert.Equal(["FIRST"], desk.Deposit($"A1,{Rail},10").Report("settled-trades", "trade_id"));
        Assert.Equal(["FIRST", "SECOND"], desk.Prices($"{Bond},CAD,99").Report("settled-trades", "trade_id"));
    }

    [Fact]
    public void The_batch_settles_a_chain_whatever_its_order()
    {
        desk.Deposit($"A1,{Rail},10")
            .Trades($"LAST,2026-11-02,,{Rail},CAD,10,1,D1,C1,TFT", Cns("MIDDLE", 10, "C1", "B1"));
        desk.Trades($"FIRST,2026-11-02,,{Rail},CAD,10,1,B1,A1,TFT").At("2026-11-03T04:00");

        Assert.Equal(10, desk.Securities.Holdings.Deliverable(LedgerId.Of("D1"), Isin.Of(Rail)));
    }

    [Theory]
    [InlineData("participants", "participant,name,cns\nB,B,N", "participant,name,cns\nB,B,Y")]
    [InlineData(
        "securities",
        $"isin,symbol,type,cns_eligible\n{Rail},R,E,N",
        $"isin,symbol,type,cns_eligible\n{Rail},R,E,Y"
    )]
    public void A_position_waits_while_its_participant_or_security_is_out_of_CNS(
        string kind,
        string leave,
        string rejoin
    )
    {
        desk.Trades(Cns("T", 100, "A1", "B1")).At("2026-11-03T09:00").Accept("HOUSE", kind, leave);

        Assert.NotEmpty(desk.Deposit($"B1,{Rail},100").Positions());
        Assert.Empty(desk.Accept("HOUSE", kind, rejoin).Positions());
    }

    [Fact]
    public void A_hold_keeps_a_position_from_settling_until_it_is_released()
    {
        desk.Trades(Cns("T", 100, "A1", "B1")).At("2026-11-03T09:00").Accept("B", "holds", Hold("B1", "N"));

        Assert.Equal(["A1 100 Y", "B1 -100 N"], desk.Deposit($"B1,{Rail},100").Positions("ledger quantity indicator"));
        Assert.Empty(desk.Accept("B", "holds", Hold("B1", "Y")).Positions());
    }

    [Fact]
    public void Holds_end_at_the_close()
    {
        desk.Trades(Cns("T", 100, "A1", "B1"))
            .At("2026-11-03T09:00")
            .Accept("B", "holds", Hold("B1", "N"))
            .Deposit($"B1,{Rail},100");

        Assert.Equal(["Y", "Y"], desk.At("19:30").Positions("indicator"));
        Assert.Empty(desk.At("2026-11-04T04:00").Positions());
    }

    [Theory]
    [InlineData("2026-11-03T09:00", "A", "A1", "2 isin NOT_DELIVERER")]
    [InlineData("2026-11-02T19:00", "B", "B1", "2 isin NO_POSITION")]
    [InlineData("2026-11-03T09:00", "A", "B1", "2 ledger WRONG_LEDGER")]
    [InlineData("2026-11-03T09:00", "A", "Q1", "2 ledger WRONG_LEDGER")]
    public void Only_ones_own_outstanding_position_to_deliver_can_be_held(
        string time,
        string sender,
        string ledger,
        string error
    ) =>
        Assert.Equal(
            [error],
            desk.Trades(Cns("T", 100, "A1", "B1")).At(time).Errors(sender, "holds", Hold(ledger, "N"))
        );

    [Fact]
    public void What_arrives_from_the_close_belongs_to_the_next_business_day()
    {
        desk.At("19:30").Deposit($"A1,{Rail},5").At("2026-11-03T19:30");

        Assert.Empty(desk.Report("holdings", "quantity", "2026-11-02"));
        Assert.Equal(["5"], desk.Report("holdings", "quantity"));
    }

    private static string Cns(string id, int quantity, string buyer, string seller, string valueDate = "") =>
        $"{id},2026-11-02,{valueDate},{Rail},CAD,{quantity},10.005,{buyer},{seller},CNS";

    private static string Hold(string ledger, string indicator) => Csv(HoldHeader, $"{ledger},{Rail},CAD,{indicator}");
}
