using CdsFunctions.Domain.Core.Optimisation;

namespace CdsFunctions.Tests.Securities.Batch;

public sealed class BatchTests
{
    private const string Bns = "rank value_due value_settled upper_bound";

    private static readonly string[] Circle =
    [
        Tft("1", Rail, 10, "B1", "A1"),
        Tft("2", Bond, 1000, "C1", "B1"),
        Tft("3", Private, 10, "A1", "C1"),
    ];

    [Fact]
    public void A_circle_of_payments_settles_although_no_single_one_could_go_first()
    {
        var desk = Tight(new()).Trades(Circle);

        Assert.Empty(desk.At("2026-11-03T03:59").Settled());
        Assert.Equal(["1", "2", "3"], desk.At("04:00").Settled());
        Assert.Equal(["other-trades 300.00 300.00 300.00"], desk.Report("bns", Bns));
    }

    [Fact]
    public void A_circle_of_deliveries_settles_with_no_securities_at_all() =>
        Assert.Equal(
            2,
            new Desk()
                .Trades(Tft("1", Rail, 10, "B1", "A1"), Tft("2", Rail, 10, "A1", "B1"))
                .At("2026-11-03T04:00")
                .Settled()
                .Length
        );

    [Fact]
    public void Value_decides_and_arrival_only_breaks_ties()
    {
        var desk = new Desk().At("2026-11-03T03:00");

        // Neither ledger holds any shares, so a trade can settle only together with a trade in the opposite direction.
        desk.Trades(
            Tft("SMALL", Rail, 10, "B1", "A1", 9),
            Tft("FIRST", Rail, 10, "B1", "A1"),
            Tft("SECOND", Rail, 10, "B1", "A1"),
            Tft("BACK", Rail, 10, "A1", "B1")
        );

        Assert.Equal(["FIRST", "BACK"], desk.At("04:00").Settled());
    }

    [Fact]
    public void With_no_time_what_can_settle_one_at_a_time_stands_and_the_bound_says_so()
    {
        var desk = Tight(new())
            .Settings("bns.seconds,0")
            .Trades([.. Circle, Tft("4", Rail, 11, "D1", "B1")])
            .At("2026-11-03T04:00");

        Assert.Empty(desk.Settled());
        Assert.InRange(Number(Assert.Single(desk.Report("bns", "upper_bound"))), 300, 410);
    }

    [Fact]
    public void An_answer_that_breaks_a_limit_is_not_committed()
    {
        var desk = Tight(new() { Solver = new Reckless() }).Trades(Circle[..2]).At("2026-11-03T04:00");

        Assert.Empty(desk.Settled());
        Assert.Contains("failed the exact check", Assert.Single(desk.Notices), StringComparison.Ordinal);
    }

    [Fact]
    public void An_absurd_trade_is_refused_and_an_absurd_price_does_not_stop_the_night()
    {
        var desk = new Desk().Limits("A1,0,0,0").Prices($"{Rail},CAD,999999999").Deposit($"B1,{Rail},999999999");
        Assert.Equal(
            ["2 quantity BAD_QUANTITY"],
            desk.Errors("X", "trades", Csv(TradeHeader, Tft("T", Rail, 1_000_000_000, "A1", "B1", 20_000)))
        );

        desk.Trades($"C,2026-11-02,,{Rail},CAD,999999999,1,A1,B1,CNS").At("2026-11-03T07:00");

        Assert.Equal(["A1 - 999999999", "B1 - -999999999"], desk.Positions());
    }

    [Fact]
    public void A_night_too_large_to_solve_whole_breaks_no_limit_and_reports_a_true_bound()
    {
        var random = new Random(3);
        string[] ledgers = ["A1", "B1", "C1", "D1", "N1"];
        var trades = Enumerable
            .Range(0, 300)
            .Select(id => (Id: id, Seller: random.Next(5), Step: random.Next(1, 5), Quantity: random.Next(100, 1000)))
            .ToList();
        var desk = new Desk()
            .Settings("bns.seconds,2")
            .Limits([.. ledgers.Select(ledger => $"{ledger},99,0,99")])
            .Deposit([.. ledgers.Select(ledger => $"{ledger},{Rail},999999")]);

        desk.Trades([
                .. trades.Select(trade =>
                    Tft(
                        $"{trade.Id}",
                        Rail,
                        trade.Quantity,
                        ledgers[(trade.Seller + trade.Step) % 5],
                        ledgers[trade.Seller],
                        1
                    )
                ),
            ])
            .At("2026-11-03T04:00");

        var figures = Array.ConvertAll(
            Assert.Single(desk.Report("bns", "value_settled upper_bound value_due")).Split(' '),
            Number
        );
        Assert.Equal(desk.Report("settled-trades", "amount").Sum(Number), figures[0]);
        Assert.Equal(figures.Order(), figures);
        Assert.Superset(ledgers.ToHashSet(), desk.At("07:00").Report("000029", "ledger").ToHashSet());
        Assert.All(desk.Report("000029", "room"), room => Assert.True(Number(room) >= 0));
    }

    private static Desk Tight(Desk desk) =>
        desk.Limits("A1,0,0,0", "B1,0,0,0", "C1,0,0,0").Deposit($"A1,{Rail},10", $"B1,{Bond},1000", $"C1,{Private},10");

    private static string Tft(string id, string isin, int quantity, string buyer, string seller, int price = 10) =>
        $"{id},2026-11-02,,{isin},CAD,{quantity},{price},{buyer},{seller},TFT";

    /// <summary>A faulty solver that ignores the constraints, and sets every variable to its upper bound.</summary>
    private sealed class Reckless : ISolver
    {
        public Solution Solve(IntegerProgramme programme, TimeSpan budget) =>
            new([.. programme.Bounds.Select(bounds => bounds.Most)], new Int128[programme.Objectives.Count]);
    }
}
