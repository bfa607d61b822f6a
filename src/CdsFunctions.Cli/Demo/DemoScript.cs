using CdsFunctions.Formats.Reports;
using CdsFunctions.Formats.Securities.Positions;

namespace CdsFunctions.Cli.Demo;

/// <summary>
/// The script of the demo's first three days. The files are scripted, and every result that is shown is read from the
/// books.
/// </summary>
internal sealed class DemoScript(DemoRunner runner, DemoPrinter printer, Market market)
{
    private static readonly DateOnly First = new(2026, 10, 5);

    public static readonly Moment Opening = Moment.At(First, new(7, 30));

    public async Task TellAsync()
    {
        var marginWhenWrong = await MondayAsync();
        await TuesdayAsync(marginWhenWrong);
        await WednesdayAsync();
        await runner.SaveAsync();
    }

    public void PointOnward()
    {
        printer.Heading("Where to go from here");
        printer.Say($"Every report, by date:   {runner.ReportFolder}");
        printer.Say($"The files that came in:  {runner.ScenarioFolder}");
        printer.Say($"Edit a file and rerun:   cds replay {runner.ScenarioFolder} --out {runner.ReportFolder}");
        printer.Say("Work in the web console: cds demo --serve");
        printer.Say("Run a house of your own: cds serve --clock 2026-10-05T07:30");
    }

    private async Task<Money> MondayAsync()
    {
        runner.Begin(First, "trades arrive, and a declaration is wrong by one contract");
        foreach (var (kind, content) in Market.ReferenceData())
        {
            await runner.SendAsync("HOUSE", kind, content);
        }

        printer.Event(
            Opening,
            $"The operator registers {Market.Dealers.Length} dealers, their shares, and a bond future."
        );
        await runner.SendAsync(
            15,
            00,
            "XFUT",
            "derivative-trades",
            Market.FuturesTrades(First),
            "ASPEN's clients buy 1,000 futures and sell 900."
        );
        await runner.SendAsync(
            16,
            30,
            "XSTK",
            "trades",
            market.Trades(First, 2000, Market.GoldSale(First, "MAPEL01")),
            "The stock exchange sends the day's trades."
        );
        await runner.SendAsync(
            16,
            40,
            "XSTK",
            "trades",
            market.Trades(First, 0, Market.GoldSale(First, "MAPLE01")),
            "The exchange corrects the rejected row: CEDAR sells 5,000 GOLD."
        );
        await ClosingPricesAsync("120.00");
        await runner.UntilAsync(18, 00);
        var positions = (await runner.BooksAsync()).Securities.Positions.Open.Rows().Count();
        printer.Comment(
            "The house is now the buyer to every seller and the seller to every buyer. "
                + $"The day's trades have been netted into {positions} positions."
        );

        var answer = await runner.SendAsync(
            19,
            40,
            "ASPEN",
            "gcm",
            Market.Declaration(First, shorts: 21),
            "ASPEN declares its clients' futures, but types 21 short instead of 20."
        );
        printer.Show(
            ReportCatalogue.Find("MP53")!.For(await runner.BooksAsync(), answer),
            "book_long",
            "book_short",
            "declared_long",
            "declared_short",
            "balance_long",
            "balance_short"
        );
        printer.Comment(
            "Report MP53 warns ASPEN at once. The declared net position differs from the book's, "
                + "so the house does not offset the undeclared longs against the undeclared shorts. "
                + "ASPEN has until 21:00 to correct the file, but does not."
        );
        return await MarginAsync();
    }

    private async Task TuesdayAsync(Money marginWhenWrong)
    {
        runner.Begin(First.AddDays(1), "the night run settles, and one delivery fails");
        await runner.UntilAsync(07, 00);
        var left = (await runner.BooksAsync()).Securities.Positions.Open.Rows();
        printer.Show(SecuritiesPositionsReports.Positions.Show(left), "ledger", "isin", "quantity", "price");
        printer.Comment(
            "CEDAR had too little GOLD, so it delivered what it had. The rest of the position stays outstanding."
        );
        await runner.SendAsync(09, 00, "CEDAR", "holds", Market.GoldHold("N"), "CEDAR puts that position on hold.");
        await runner.SendAsync(
            10,
            00,
            "HOUSE",
            "deposits",
            Market.GoldDeposit(),
            "CEDAR's missing GOLD is deposited, but the hold stops the delivery."
        );
        await runner.SendAsync(11, 00, "CEDAR", "holds", Market.GoldHold("Y"), "CEDAR releases the hold.");
        var open = (await runner.BooksAsync()).Securities.Positions.Open.Rows().Count();
        printer.Comment($"The position settles immediately. Positions still outstanding: {open}.");
        await PaymentsAsync();

        await runner.SendAsync(
            16,
            30,
            "XSTK",
            "trades",
            market.Trades(runner.Today, 2000),
            "The stock exchange sends the day's trades."
        );
        await ClosingPricesAsync("120.00");
        await runner.SendAsync(
            19,
            40,
            "ASPEN",
            "gcm",
            Market.Declaration(runner.Today, shorts: 20),
            "ASPEN declares again, and this time the net positions agree."
        );
        var margin = await MarginAsync();
        printer.Comment(
            $"With the same clients and the same price, the margin is {margin} instead of {marginWhenWrong}."
        );
        printer.Comment($"One wrong contract required {marginWhenWrong - margin} of extra margin for a day.");
    }

    private async Task WednesdayAsync()
    {
        runner.Begin(First.AddDays(2), "a quiet day, and no declaration");
        await PaymentsAsync();
        await ClosingPricesAsync("120.35");
        await runner.UntilAsync(21, 00);
        printer.Comment(
            "ASPEN sent no declaration, so yesterday's is reused, for one day only. The future's price rose, "
                + "and the gains and losses are settled in cash:"
        );
        printer.Show(await runner.ReportAsync("MS01"), "member", "gains_losses", "margin", "due");
    }

    private async Task ClosingPricesAsync(string futuresPrice)
    {
        await runner.SendAsync(17, 00, "HOUSE", "prices", market.Prices(runner.Today), "Closing prices arrive.");
        await runner.SendAsync("HOUSE", "settlement-prices", Market.FuturesPrice(runner.Today, futuresPrice));
    }

    private async Task PaymentsAsync()
    {
        await runner.UntilAsync(16, 00);
        printer.Show(await runner.ReportAsync("payments"), "ledger", "currency", "amount");
    }

    private async Task<Money> MarginAsync()
    {
        await runner.UntilAsync(21, 00);
        printer.Show(await runner.ReportAsync("MS06", "ASPEN"), "member", "risk_account", "margin");
        var summaries = (await runner.BooksAsync()).Derivatives.Settlement.Summaries.ItemsOn(runner.Today);
        return summaries.Single(summary => summary.Member.Text == "ASPEN").Total(cover => cover.Requirement);
    }
}
