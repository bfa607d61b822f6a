using CdsFunctions.Tests.Derivatives.Exercise;
using static CdsFunctions.Tests.Derivatives.Exercise.OptionMarket;

namespace CdsFunctions.Tests.Derivatives.Positions;

public sealed class AdjustmentTests
{
    private const string TransferHeader = "member,account,series,action,quantity,side,to_member,to_account";
    private const string CorrectionHeader = "trade_id,trade_date,member,side,account,effect,quantity,price";
    private const string OtcHeader = "trade_id,trade_date,member,account,series,side,quantity,price,counterparty";

    private readonly Desk desk = Open();

    [Fact]
    public void A_transfer_to_another_member_waits_for_its_confirmation_and_moves_at_the_previous_price()
    {
        desk.Deal("A,FIRM buys 10 Z at 120 from B,FIRM")
            .At("2026-11-03T12:00")
            .SettlementPrices("Z,121")
            .Accept("A", "position-changes", Csv(TransferHeader, "A,FIRM,Z,transfer,4,long,C,FIRM"));

        Assert.Equal(
            ["1 transfer A C 4 waiting"],
            desk.Report("MT10", "item kind member awaits quantity status", viewer: "C")
        );
        Assert.Empty(desk.Report("MT10", "item", viewer: "B"));
        Assert.Equal(["A FIRM Z 10 0", "B FIRM Z 0 10"], desk.Contracts());
        Assert.All(["A", "B"], (string sender) =>
            Assert.Equal(["2 item UNKNOWN_ITEM"], desk.Answer(sender, "1,confirm,"))
        );
        Assert.Empty(desk.Answer("C", "1,confirm,"));
        Assert.Equal(["2 item UNKNOWN_ITEM"], desk.Answer("C", "1,confirm,"));
        Assert.Equal(["A 6000.00", "B -10000.00", "C 4000.00"], desk.At("21:00").Report("MS01", "member gains_losses"));
        Assert.Equal(
            ["A transfer-out -4 120.00 C FIRM", "C transfer-in 4 120.00 A FIRM"],
            desk.Report("MT53", "member adjustment change_long price reference")
        );
    }

    [Fact]
    public void An_item_may_be_refused_or_cancelled_and_lapses_if_it_misses_its_cut_off()
    {
        var transfer = "A,FIRM,Z,transfer,1,long,C,FIRM";
        desk.Deal("A,FIRM buys 10 Z at 120 from B,FIRM")
            .Accept("A", "position-changes", Csv(TransferHeader, transfer, transfer, transfer));

        Assert.Empty(desk.Answer("C", "1,refuse,").Concat(desk.Answer("A", "2,cancel,")));
        Assert.Equal(["2 item OUTSIDE_WINDOW"], desk.At("17:25").Answer("C", "3,confirm,"));
        Assert.Equal(
            ["2 to_member OUTSIDE_WINDOW"],
            desk.At("19:30").Errors("A", "position-changes", Csv(TransferHeader, transfer))
        );
        Assert.Equal(["3 lapsed"], desk.At("21:00").Report("MT10", "item status"));
        Assert.Equal(["A FIRM Z 10 0", "B FIRM Z 0 10"], desk.Contracts());
    }

    [Fact]
    public void A_same_day_correction_changes_the_account_and_the_flag_and_the_trade_is_still_a_duplicate()
    {
        const string Second = "2,2026-11-02,Z,3,121,B,FIRM,O,A,OMNI,C";
        desk.Deal("A,OMNI buys 10 Z at 120 from B,FIRM").Futures(Second);

        desk.Accept("A", "corrections", Csv(CorrectionHeader, "2,2026-11-02,A,sell,,O,,"));
        Assert.Equal(["A OMNI Z 10 3", "B FIRM Z 0 7"], desk.Contracts());
        desk.Accept("A", "corrections", Csv(CorrectionHeader, "2,2026-11-02,A,sell,DESK,,,"));
        Assert.Equal(["A DESK Z 0 3", "A OMNI Z 10 0", "B FIRM Z 0 7"], desk.Contracts());
        Assert.Equal(1, desk.Send("X", "derivative-trades", Csv(FuturesHeader, Second)).Duplicates);
        Assert.Equal(["DESK 3000.00"], desk.At("21:00").Report("MT66", "account gains_losses"));
    }

    [Fact]
    public void A_correction_on_the_next_day_needs_the_exchange_and_repays_the_difference()
    {
        desk.Deal("A,FIRM buys 10 RC at 5 from B,FIRM")
            .At("2026-11-03T10:00")
            .Accept("A", "corrections", Csv(CorrectionHeader, "1,2026-11-02,A,buy,,,8,4.50"));

        Assert.Equal(["2 item UNKNOWN_ITEM"], desk.Answer("Y", "1,confirm,"));
        Assert.Empty(desk.Answer("X", "1,confirm,"));
        Assert.Equal(["A 1400.00", "B -1400.00"], desk.At("21:00").Report("MS01", "member premiums"));
        Assert.Equal(["10 -2 8 1400.00"], desk.Report("MT05", "opening_long adjusted_long long premiums", viewer: "A"));
        string[] adjustments = ["reversal -10 5.00", "correction 8 4.50"];
        Assert.Equal(adjustments, desk.Report("MT03", "adjustment change_long price", viewer: "A"));
        Assert.Equal(adjustments, desk.Report("MX02", "adjustment change_long price", viewer: "A"));
    }

    [Theory]
    [InlineData("12:00", "1,2026-11-02,A,buy,,,,119", "2 price NOT_CORRECTABLE")]
    [InlineData("12:00", "1,2026-11-02,A,sell,DESK,,,", "2 trade_id UNKNOWN_TRADE")]
    [InlineData("12:00", "1,2026-11-02,B,sell,OMNI,,,", "2 member WRONG_MEMBER")]
    [InlineData("12:00", "1,2026-11-02,A,buy,NONE,,,", "2 account UNKNOWN_ACCOUNT")]
    [InlineData("12:00", "1,2026-11-02,A,buy,,,,", "2 account MISSING_VALUE")]
    [InlineData("17:30", "1,2026-11-02,A,buy,DESK,,,", "2 trade_id OUTSIDE_WINDOW")]
    [InlineData("2026-11-04T12:00", "1,2026-11-02,A,buy,DESK,,,", "2 trade_date NOT_CORRECTABLE")]
    public void A_correction_that_the_rules_do_not_allow_is_refused(string time, string row, string error) =>
        Assert.Equal(
            [error],
            desk.Deal("A,FIRM buys 10 Z at 120 from B,FIRM")
                .At(time)
                .Errors("A", "corrections", Csv(CorrectionHeader, row))
        );

    [Fact]
    public void A_standard_contract_offsets_against_minis_in_its_ratio_at_the_previous_price()
    {
        string[] Offset(string row) =>
            desk.Errors("A", "offsets", Csv("member,account,series,mini_series,side,quantity", row));
        desk.Deal("A,FIRM buys 3 Z at 120 from B,FIRM", "B,FIRM buys 25 MZ at 120 from A,FIRM")
            .At("2026-11-03T12:00")
            .SettlementPrices("Z,121", "MZ,121");

        Assert.Equal(["2 quantity MORE_THAN_HELD"], Offset("A,FIRM,Z,MZ,long,3"));
        Assert.Equal(["2 mini_series NOT_OFFSETTABLE"], Offset("A,FIRM,H,MZ,long,1"));
        Assert.Empty(Offset("A,FIRM,Z,MZ,long,2"));
        desk.At("17:00");
        Assert.Equal(["2 series OUTSIDE_WINDOW"], Offset("A,FIRM,Z,MZ,long,1"));
        Assert.Equal(
            ["A MZ 0 5", "A Z 1 0", "B MZ 25 0", "B Z 0 3", "HOUSE MZ 0 20", "HOUSE Z 2 0"],
            desk.At("21:00").Report("MP51", "member series long short")
        );
        Assert.Equal(["A 500.00", "B -500.00"], desk.Report("MS01", "member gains_losses"));
    }

    [Fact]
    public void An_OTC_trade_is_booked_once_when_the_other_side_confirms_it_and_is_priced_by_the_model()
    {
        var trade = Csv(OtcHeader, "C1,2026-11-02,A,FIRM,RO,buy,2,10.50,B");
        desk.Volatilities("RO,9,0").At("2026-11-02T12:00").Accept("A", "otc-trades", trade);

        Assert.Equal(1, desk.Send("A", "otc-trades", trade).Duplicates);
        Assert.Equal(["2 account MISSING_VALUE"], desk.Answer("B", "1,confirm,"));
        Assert.Empty(desk.Answer("B", "1,confirm,FIRM"));
        Assert.Equal(1, desk.Send("A", "otc-trades", trade).Duplicates);
        Assert.Equal(
            ["2 trade_id NOT_CORRECTABLE"],
            desk.Errors("A", "corrections", Csv(CorrectionHeader, "C1,2026-11-02,A,buy,DESK,,,"))
        );
        Assert.Equal(
            ["A C1 buy -2100", "B C1 sell 2100"],
            desk.At("21:00").Report("MT01", "member trade_id side premium")
        );
        Assert.Equal(
            ["A RO 10.00 model", "B RO 10.00 model"],
            desk.At("2026-11-03T21:00").Report("MO12", "member series price source")
        );
    }

    [Theory]
    [InlineData("16:30", "A", "1,2026-11-02,A,FIRM,RO,buy,2,10,B", "2 trade_date OUTSIDE_WINDOW")]
    [InlineData("12:00", "A", "1,2026-11-02,A,FIRM,RC,buy,2,10,B", "2 series NOT_CLEARED")]
    [InlineData("12:00", "A", "1,2026-11-02,A,OMNI,RO,buy,2,10,B", "2 account NOT_CLEARED")]
    [InlineData("12:00", "C", "1,2026-11-02,C,FIRM,RO,buy,2,10,B", "2 member NOT_CLEARED")]
    public void An_OTC_trade_needs_its_window_its_series_and_a_member_that_clears_it(
        string time,
        string sender,
        string row,
        string error
    ) => Assert.Equal([error], desk.At(time).Errors(sender, "otc-trades", Csv(OtcHeader, row)));

    [Fact]
    public void Sub_accounts_have_their_own_positions_and_reports()
    {
        desk.Deal("A,FIRM buys 3 RC at 5 from B,FIRM", "A,DESK buys 2 RC at 4 from B,FIRM").At("21:00");

        Assert.Equal(["FIRM RC 5"], desk.Report("MP01", "account series long", viewer: "A"));
        Assert.Equal(["DESK FIRM RC 2"], desk.Report("MP02", "account parent series long"));
        Assert.Equal(["FIRM 5 -2300.00"], desk.Report("MT05", "account bought premiums", viewer: "A"));
        Assert.Equal(["DESK 2 -800.00"], desk.Report("MT06", "account bought premiums"));
        Assert.Empty(desk.Report("MP51", "series"));
        Assert.Equal(
            ["2 parent BAD_VALUE", "3 parent BAD_VALUE", "4 parent UNKNOWN_ACCOUNT"],
            desk.Errors(
                "HOUSE",
                "accounts",
                Csv("member,account,type,parent", "A,S1,client,FIRM", "A,S2,firm,DESK", "A,S3,firm,NONE")
            )
        );
    }

    [Fact]
    public void The_days_trades_rejections_and_cash_adjustments_are_reported()
    {
        desk.Send("X", "derivative-trades", Csv(FuturesHeader, "1,2026-11-02,Z,10,120,A,TYPO,O,B,FIRM,O"));
        desk.Deal(
                "A,FIRM buys 10 Z at 120 from B,FIRM",
                "C,FIRM buys 4 Z at 120 from A,FIRM",
                "C,FIRM buys 1 Z at 120 from B,FIRM"
            )
            .Accept(
                "HOUSE",
                "cash-adjustments",
                Csv("member,account,series,action,currency,amount,reason", "A,FIRM,Z,debit,CAD,12.50,Agreed")
            )
            .At("21:00");

        Assert.Equal(
            ["TYPO buy UNKNOWN_ACCOUNT FIRM"],
            desk.Report("MT29", "account side code taken_account", viewer: "A")
        );
        Assert.Equal(["1 buy 10 0", "2 sell 4 4"], desk.Report("MT51", "trade_id side quantity closed", viewer: "A"));
        Assert.Equal(["Z 120.00 10 4 15"], desk.Report("MT54", "series price bought sold market_volume", viewer: "A"));
        Assert.Equal(["cash -12.50 Agreed"], desk.Report("MT53", "adjustment amount reference"));
        Assert.Equal(["-12.50 -12.50"], desk.Report("MS01", "adjustments net", viewer: "A"));
    }
}
