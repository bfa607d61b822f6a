namespace CdsFunctions.Tests.Securities.Positions;

/// <summary>Tests marking to market. The first three cases are the examples in the rules.</summary>
public sealed class MarkTests
{
    private readonly Desk desk = new();

    [Fact]
    public void Buying_333_at_10_005_with_the_price_at_10_01_credits_the_buyer_1_66()
    {
        desk.Prices($"{Rail},CAD,10.01").Trades($"T,2026-11-02,,{Rail},CAD,333,10.005,A1,B1,CNS").At("18:00");

        Assert.Equal(["A1 trade T 1.66", "B1 trade T -1.66"], desk.Report("000229", "ledger kind trade_id amount"));
    }

    [Fact]
    public void Positions_of_333_that_move_half_a_cent_leave_the_house_one_cent()
    {
        desk.Prices($"{Rail},CAD,10.01").Trades($"T,2026-11-02,,{Rail},CAD,333,10.01,A1,B1,CNS");

        desk.At("22:00").Prices($"{Rail},CAD,10.015").At("2026-11-03T16:00");

        Assert.Equal(["A1 value-dated 1.66", "B1 value-dated -1.67"], desk.Report("000229", "ledger kind amount"));
        Assert.Equal(["A1 1.66", "B1 -1.67", "HOUSE 0.01"], desk.Report("payments", "ledger amount"));
    }

    [Fact]
    public void Buying_50000_face_at_99_125_with_the_price_at_99_10_debits_the_buyer_12_50()
    {
        desk.Prices($"{Bond},CAD,99.10").Trades($"T,2026-11-02,,{Bond},CAD,50000,99.125,A1,B1,CNS").At("18:00");

        Assert.Equal(["A1 -12.50", "B1 12.50"], desk.Report("000229", "ledger amount"));
    }

    [Fact]
    public void Trade_marks_are_truncated_trade_by_trade_whichever_way_they_go()
    {
        desk.Prices($"{Rail},CAD,10")
            .Trades([.. Enumerable.Range(1, 10).Select(id => $"{id},2026-11-02,,{Rail},CAD,1,10.019,A1,B1,CNS")]);

        Assert.Equal(["A1 -0.10", "B1 0.10"], desk.At("2026-11-03T16:00").Report("payments", "ledger amount"));
    }

    [Fact]
    public void Positions_are_marked_before_new_trades_are_netted_in()
    {
        desk.Prices($"{Rail},CAD,10").Trades($"OLD,2026-11-02,2026-11-02,{Rail},CAD,100,10,A1,B1,CNS");

        desk.At("2026-11-03T17:00")
            .Prices($"{Rail},CAD,12")
            .Trades($"NEW,2026-11-03,2026-11-03,{Rail},CAD,50,11,A1,B1,CNS")
            .At("18:00");

        Assert.Equal(["outstanding 200.00", "trade 50.00"], desk.Report("000229", "kind amount", viewer: "A"));
    }

    [Fact]
    public void A_run_uses_the_latest_price_that_is_not_in_the_future()
    {
        desk.Accept(
            "HOUSE",
            "prices",
            Csv(PriceHeader, $"2026-11-03,{Rail},CAD,99", $"2026-10-30,{Rail},CAD,12", $"2026-10-01,{Rail},CAD,1")
        );

        desk.Trades($"T,2026-11-02,,{Rail},CAD,1,10,A1,B1,CNS").At("18:00");

        Assert.Equal(["12.00", "12.00"], desk.Positions("price"));
    }

    [Fact]
    public void A_mark_too_large_for_64_bits_is_still_exact()
    {
        desk.Prices($"{Rail},CAD,900000000.01")
            .Trades($"T,2026-11-02,,{Rail},CAD,999999999999,0.01,A1,B1,CNS")
            .At("18:00");

        Assert.Equal(["899999999999100000000.00"], desk.Report("000229", "amount", viewer: "A"));
    }
}
