namespace CdsFunctions.Tests.Securities.Capture;

/// <summary>In these tests, participant A has entered a purchase from B, for value tomorrow.</summary>
public sealed class ConfirmationTests
{
    private const string Purchase = $"T,2026-11-02,,{Rail},CAD,100,10,A1,B1,CNS";

    private readonly Desk desk = new Desk().Prices($"{Rail},CAD,10").Accept("A", "trades", Csv(TradeHeader, Purchase));

    [Theory]
    [InlineData("", 0)]
    [InlineData("B confirm", 100)]
    [InlineData("HOUSE confirm", 100)]
    [InlineData("B refuse", 0)]
    [InlineData("A cancel", 0)]
    [InlineData("A change 70|B confirm", 70)]
    [InlineData("B confirm|A cancel", 100)]
    [InlineData("B confirm|A cancel|B cancel", 0)]
    [InlineData("B confirm|B cancel|A confirm", 0)]
    [InlineData("B confirm|B change 70", 100)]
    [InlineData("B confirm|B change 70|A refuse", 100)]
    [InlineData("B confirm|B change 70|A confirm", 70)]
    [InlineData("B confirm|B change 70|A change 80|B confirm", 80)]
    public void A_trade_and_any_later_change_to_it_need_both_sides(string actions, int novated)
    {
        Assert.All(actions.Split('|', StringSplitOptions.RemoveEmptyEntries), action => Assert.Empty(Act(action)));

        Assert.Equal(
            novated == 0 ? [] : [$"A1 {novated}", $"B1 -{novated}"],
            desk.At("18:00").Positions("ledger quantity")
        );
    }

    [Theory]
    [InlineData("A confirm", "2 action WRONG_STATUS")]
    [InlineData("B cancel", "2 action WRONG_STATUS")]
    [InlineData("C confirm", "2 trade_id UNKNOWN_TRADE")]
    [InlineData("B refuse|B confirm", "2 action WRONG_STATUS")]
    [InlineData("B confirm|A cancel|A confirm", "2 action WRONG_STATUS")]
    public void No_side_agrees_with_itself(string actions, string error) =>
        Assert.Equal([error], actions.Split('|').SelectMany(Act));

    [Fact]
    public void The_same_id_and_terms_from_the_other_side_confirm_it_once()
    {
        Assert.Equal(["T UNCONFIRMED"], desk.Pending());

        var (first, again) = (
            desk.Send("B", "trades", Csv(TradeHeader, Purchase)),
            desk.Send("B", "trades", Csv(TradeHeader, Purchase))
        );

        Assert.Equal((1, 1), (first.Accepted, again.Duplicates));
        Assert.Equal(
            ["enter A unconfirmed", "confirm B confirmed"],
            desk.Report("entered-trades", "action by status", viewer: "B")
        );
        Assert.Equal(["A1 100", "B1 -100"], desk.At("18:00").Positions("ledger quantity"));
    }

    [Fact]
    public void Other_terms_from_the_other_side_confirm_nothing()
    {
        desk.Accept("B", "trades", Csv(TradeHeader, Purchase.Replace(",100,", ",101,", StringComparison.Ordinal)));

        Assert.Equal(["2 entered_by MISSING_VALUE"], Act("B confirm"));
        Assert.Empty(desk.At("18:00").Positions());
    }

    [Fact]
    public void Two_entries_that_a_change_brings_into_line_become_one_trade()
    {
        desk.Accept("B", "trades", Csv(TradeHeader, Purchase.Replace(",100,", ",200,", StringComparison.Ordinal)));

        desk.Accept(
            "B",
            "trade-actions",
            Csv("trade_id,trade_date,action,quantity,entered_by", "T,2026-11-02,change,100,B")
        );

        Assert.Equal(["2 action WRONG_STATUS"], Act("A confirm"));
        Assert.Equal(["A1 100", "B1 -100"], desk.At("18:00").Positions("ledger quantity"));
    }

    [Fact]
    public void A_trade_that_was_changed_is_listed_and_billed_once()
    {
        Assert.Empty("B confirm|A change 70|B confirm".Split('|').SelectMany(Act));

        desk.Settings("fee.trade,1").At("19:30");

        Assert.Equal(["T 70"], desk.Report("trades", "trade_id quantity"));
        Assert.Equal(["A1 1", "B1 1"], desk.Report("000027", "ledger count"));
    }

    [Fact]
    public void A_trade_that_was_refused_cannot_be_sent_again_unnoticed()
    {
        Act("B refuse");

        Assert.Equal(["2 trade_id WRONG_STATUS"], desk.Errors("A", "trades", Csv(TradeHeader, Purchase)));
    }

    [Fact]
    public void A_participant_enters_only_trades_that_it_is_a_side_of() =>
        Assert.Equal(["2 buyer WRONG_LEDGER"], desk.Errors("C", "trades", Csv(TradeHeader, Purchase)));

    [Fact]
    public void A_trade_that_has_been_novated_cannot_be_cancelled()
    {
        Act("B confirm");
        desk.At("18:00");

        Assert.Equal(["2 action WRONG_STATUS"], Act("A cancel"));
    }

    [Fact]
    public void A_pending_TFT_trade_can_be_changed_and_a_certificate_based_one_is_only_recorded()
    {
        string[] rows =
        [
            $"P,2026-11-02,2026-11-02,{Rail},CAD,100,10,A1,B1,TFT",
            $"C,2026-11-02,2026-11-02,{Rail},CAD,1,10,A1,B1,CBS",
        ];
        desk.Deposit($"B1,{Rail},60")
            .Accept("A", "trades", Csv(TradeHeader, rows))
            .Accept("B", "trades", Csv(TradeHeader, rows));
        var change = Csv("trade_id,trade_date,action,quantity", "P,2026-11-02,change,50");

        desk.Accept("A", "trade-actions", change).Accept("B", "trade-actions", change);

        Assert.Equal(["P 500.00"], desk.Report("settled-trades", "trade_id amount"));
        Assert.Contains("C CBS", desk.Report("trades", "trade_id mode"));
    }

    [Fact]
    public void The_same_id_and_terms_confirm_the_other_sides_entry_after_ones_own_was_cancelled()
    {
        Assert.Empty(Act("A cancel"));

        desk.Accept("B", "trades", Csv(TradeHeader, Purchase)).Accept("A", "trades", Csv(TradeHeader, Purchase));

        Assert.Equal(1, desk.Send("A", "trades", Csv(TradeHeader, Purchase)).Duplicates);
        Assert.Equal(["A1 100", "B1 -100"], desk.At("18:00").Positions("ledger quantity"));
    }

    private string[] Act(string action)
    {
        var words = action.Split(' ');
        return desk.Errors(
            words[0],
            "trade-actions",
            Csv("trade_id,trade_date,action,quantity", $"T,2026-11-02,{words[1]},{words.ElementAtOrDefault(2)}")
        );
    }
}
