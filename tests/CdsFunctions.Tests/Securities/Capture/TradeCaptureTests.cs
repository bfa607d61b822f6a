namespace CdsFunctions.Tests.Securities.Capture;

public sealed class TradeCaptureTests
{
    private const string First = $"T1,2026-11-02,,{Rail},CAD,100,10,A1,B1,CNS";

    private readonly Desk desk = new Desk().Prices($"{Rail},CAD,10");

    [Fact]
    public void Good_rows_go_on_and_each_bad_one_is_listed()
    {
        var outcome = desk.Send(
            "X",
            "trades",
            Csv(
                TradeHeader,
                First,
                $"T2,2026-11-02,,US0378331005,CAD,100,10,A1,B1,CNS",
                $"T3,2026-11-02,,{Rail},CAD,100,10,Q1,R1,CNS",
                $"T4,2026-11-02,,{Rail},CAD,0,10,A1,B1,CNS",
                $"T5,2026-11-03,,{Rail},CAD,100,10,A1,B1,CNS",
                $"T6,2026-11-02,2026-10-30,{Rail},CAD,100,10,A1,B1,CNS",
                $"T7,2026-11-02,,{Rail},CAD,100,0,A1,B1,CNS"
            )
        );

        Assert.Equal((AnswerStatus.Partial, 1, 6), (outcome.Status, outcome.Accepted, outcome.Rejected));
        Assert.Equal(
            [
                "3 isin UNKNOWN_SECURITY",
                "4 buyer UNKNOWN_LEDGER",
                "4 seller UNKNOWN_LEDGER",
                "5 quantity BAD_QUANTITY",
                "6 trade_date WRONG_DATE",
                "7 value_date WRONG_DATE",
                "8 price BAD_PRICE",
            ],
            Desk.Brief(outcome.Errors)
        );
        Assert.Equal(["A1 2026-11-03 100", "B1 2026-11-03 -100"], desk.At("18:00").Positions());
    }

    [Fact]
    public void A_trade_sent_again_is_a_duplicate_and_changes_nothing()
    {
        var within = desk.Send("X", "trades", Csv(TradeHeader, First, First));
        var book = desk.At("2026-11-04T12:00").Securities;
        var later = desk.Send("X", "trades", Csv(TradeHeader, $"T1,2026-11-02,2026-11-03,{Rail},CAD,100,10.00,A1,B1,"));

        Assert.Equal((AnswerStatus.Accepted, 1, 1), (within.Status, within.Accepted, within.Duplicates));
        Assert.Equal((AnswerStatus.Accepted, 0, 1), (later.Status, later.Accepted, later.Duplicates));
        Assert.Same(book, desk.Securities);
    }

    [Fact]
    public void The_same_id_with_other_terms_is_refused()
    {
        var outcome = desk.Trades(First)
            .Send("X", "trades", Csv(TradeHeader, $"T1,2026-11-02,,{Rail},CAD,101,10,A1,B1,CNS"));

        Assert.Equal(AnswerStatus.Rejected, outcome.Status);
        Assert.Equal(["2 trade_id TRADE_ID_USED"], Desk.Brief(outcome.Errors));
    }

    [Fact]
    public void An_id_is_the_senders_own_for_one_trade_date()
    {
        desk.Trades(First, $"T1,2026-10-30,2026-11-03,{Rail},CAD,10,10,A1,B1,CNS")
            .Accept("Y", "trades", Csv(TradeHeader, First));

        Assert.Equal(["A1 210", "B1 -210"], desk.At("18:00").Positions("ledger quantity"));
    }

    [Fact]
    public void A_refused_trade_does_not_use_up_its_id()
    {
        desk.Send("X", "trades", Csv(TradeHeader, $"T1,2026-11-02,,{Rail},CAD,100,10,Q1,B1,CNS"));

        Assert.Equal(1, desk.Send("X", "trades", Csv(TradeHeader, First)).Accepted);
    }

    [Fact]
    public void Duplicates_are_found_across_many_files_and_across_the_blocks_of_a_large_one()
    {
        static string Trade(int number) => $"{number},2026-11-02,,{Rail},CAD,1,10,A1,B1,CNS";
        foreach (var file in Enumerable.Range(0, 37 * 5).Chunk(5))
        {
            desk.Trades([.. file.Select(Trade)]);
        }

        var outcome = desk.Send(
            "X",
            "trades",
            Csv(TradeHeader, [.. Enumerable.Range(0, 200_000).Append(1000).Select(Trade)])
        );

        Assert.Equal((200_000 - 185, 186), (outcome.Accepted, outcome.Duplicates));
        Assert.Equal(["A1 200000", "B1 -200000"], desk.At("18:00").Positions("ledger quantity"));
    }

    [Fact]
    public void One_bad_row_rejects_a_file_that_is_judged_whole()
    {
        var book = desk.Securities;

        Assert.Equal(
            ["3 ledger UNKNOWN_LEDGER"],
            desk.Errors("HOUSE", "deposits", Csv(DepositHeader, $"A1,{Rail},5", $"Q1,{Rail},5"))
        );
        Assert.Same(book, desk.Securities);
    }

    [Theory]
    [InlineData("securities", $"isin,symbol,type,cns_eligible\n{Rail},RAIL,D,Y", "2 type IN_USE")]
    [InlineData("ledgers", "ledger,participant,cap_cad,cap_usd,initial_acv\nA1,B,0,0,0", "2 participant IN_USE")]
    public void Reference_data_may_change_until_it_is_in_use(string kind, string content, string error)
    {
        Assert.Empty(new Desk().Errors("HOUSE", kind, content));
        Assert.Equal([error], desk.Trades(First).Errors("HOUSE", kind, content));
    }
}
