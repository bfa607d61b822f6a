namespace CdsFunctions.Tests.WebConsole;

[Collection(nameof(ConsoleAzurite))]
public sealed class FormTests(Emulator emulator)
{
    private const string Markup = "<img src=x onerror=alert(1)>'&";

    private readonly string account = emulator.NewAccount();

    [Fact]
    public async Task A_users_text_that_holds_HTML_shows_as_text()
    {
        await using var house = await RunningHouse.OpenAsync(RunningHouse.Sandbox(account, "2026-11-02T19:00"));
        await house.AcceptAsync("HOUSE", "settlement-prices", Csv("date,series,price", "2026-11-02,Z,100"));
        using var clerk = await Visitor.SignInAsync(house, "A");
        var home = await clerk.OpenAsync("declaration");

        var rejected = await clerk.UploadAsync(
            home,
            "plain.csv",
            Csv(GcmHeader, $"2026-11-02,A,OMNI,{Markup},Z,{Markup},0")
        );
        var accepted = await clerk.UploadAsync(
            rejected,
            $"{Markup}.csv",
            Csv(GcmHeader, $"2026-11-02,A,OMNI,{Markup},Z,1,0")
        );
        var margin = await clerk.OpenAsync("margin");
        var client = await clerk.OpenAsync(
            margin.Links("scenarios").First(link => link.Contains("img", StringComparison.Ordinal))
        );
        var filtered = await clerk.OpenAsync($"positions?isin={Uri.EscapeDataString($"\">{Markup}")}");

        Assert.All(
            [
                rejected,
                accepted,
                margin,
                client,
                filtered,
                await clerk.OpenAsync("files"),
                await clerk.OpenAsync("report?code=submissions"),
            ],
            page =>
            {
                Assert.Contains(Markup, page.Text, StringComparison.Ordinal);
                Assert.Empty(page.Document.QuerySelectorAll("main img, [onerror], [style], script:not([src])"));
            }
        );
        Assert.Equal(
            $"\">{Markup}",
            filtered.Document.QuerySelector("input[name=isin][aria-invalid]")!.GetAttribute("value")
        );
    }

    [Fact]
    public async Task What_cannot_be_undone_is_not_done_until_it_is_agreed_and_then_only_once()
    {
        await using var house = await WithMismatchAsync();
        using var clerk = await Visitor.SignInAsync(house, "A");

        var question = await clerk.SubmitAsync(await clerk.OpenAsync("declaration"), "transfer");
        Assert.Equal(["OMNI 10"], await HeldAsync());
        await Task.WhenAll(clerk.SubmitAsync(question, "transfer"), clerk.SubmitAsync(question, "transfer"));
        Assert.Equal(["FIRM 3", "OMNI 7"], await HeldAsync());

        var (page, file) = (
            await clerk.OpenAsync("file?kind=position-changes"),
            Csv(ChangeHeader, "A,FIRM,Z,transfer,1,long,OMNI")
        );
        Assert.Equal(400, (await clerk.UploadAsync(page, "change.csv", file)).Status);
        Assert.Contains(
            "Accepted: 1 row",
            (await clerk.UploadAsync(page, "change.csv", file, ("agreed", "on"))).Text,
            StringComparison.Ordinal
        );
        Assert.Equal(["FIRM 2", "OMNI 8"], await HeldAsync());

        Task<string[]> HeldAsync() => house.Operator.ListAsync("positions/derivatives?member=A", "account long");
    }

    [Fact]
    public async Task A_cure_is_offered_only_while_the_house_would_take_it()
    {
        await using var house = await WithMismatchAsync();
        await house.Operator.MoveClockAsync("2026-11-02T20:44");
        using var clerk = await Visitor.SignInAsync(house, "A");
        var question = await clerk.SubmitAsync(await clerk.OpenAsync("declaration"), "transfer");

        await house.Operator.MoveClockAsync("2026-11-02T20:45");
        var late = await clerk.SubmitAsync(question, "transfer");

        Assert.Equal(400, late.Status);
        Assert.Contains("It arrived at 20:45", late.Text, StringComparison.Ordinal);
        Assert.Contains("15 min", late.Text, StringComparison.Ordinal);
        Assert.Null(late.Form("transfer"));
    }

    [Fact]
    public async Task The_operator_sends_a_partys_file_again_as_that_party()
    {
        await using var house = await RunningHouse.OpenAsync(RunningHouse.Sandbox(account));
        var good = $"T1,2026-11-02,,{Rail},CAD,1,10,A1,B1,CNS";
        var sent = await house.Operator.PostAsync(
            "files/trades?wait=true&sender=X",
            Csv(TradeHeader, good, $"T2,2026-11-02,,{Rail},CAD,x,10,A1,B1,CNS")
        );
        using var operating = await Visitor.SignInAsync(house, "HOUSE");

        var page = await operating.OpenAsync($"submission?id={sent.Text("id")}");
        await operating.UploadAsync(
            page,
            "again.csv",
            Csv(TradeHeader, good, $"T2,2026-11-02,,{Rail},CAD,2,10,A1,B1,CNS"),
            ("agreed", "on")
        );

        Assert.Contains("Send only the corrected rows", page.Text, StringComparison.Ordinal);
        Assert.Equal(["T1 X", "T2 X"], await house.Operator.ListAsync("reports/2026-11-02/trades", "trade_id sender"));
    }

    [Fact]
    public async Task Confirming_from_a_page_that_is_out_of_date_does_not_agree_to_a_later_proposal()
    {
        await using var house = await RunningHouse.OpenAsync(RunningHouse.Sandbox(account));
        await house.AcceptAsync("B", "trades", Csv(TradeHeader, $"E,2026-11-02,,{Rail},CAD,1,10,A1,B1,TFT"));
        using var desk = await Visitor.SignInAsync(house, "A");
        var question = await desk.SubmitAsync(await desk.OpenAsync("settlement"), "answer", ("action", "confirm"));
        await house.AcceptAsync("A", "trade-actions", Csv("trade_id,trade_date,action", "E,2026-11-02,confirm"));
        await house.AcceptAsync("B", "trade-actions", Csv("trade_id,trade_date,action", "E,2026-11-02,cancel"));

        Assert.Equal(409, (await desk.SubmitAsync(question, "answer")).Status);
        Assert.Equal(["E"], await house.Operator.ListAsync("reports/2026-11-02/trades", "trade_id"));
    }

    [Fact]
    public async Task A_payment_that_is_building_up_is_dated_by_the_next_exchange_at_which_its_currency_moves()
    {
        // 11 November is a holiday for Canadian dollar payments, but the exchange is open.
        await using var house = await RunningHouse.OpenAsync(RunningHouse.Sandbox(account, "2026-11-10T17:00"));
        await house.AcceptAsync("HOUSE", "prices", Csv(PriceHeader, $"2026-11-10,{Rail},CAD,10.05"));
        await house.AcceptAsync(
            "X",
            "trades",
            Csv(TradeHeader, $"T,2026-11-10,2026-11-10,{Rail},CAD,100,10,A1,B1,CNS")
        );
        await house.Operator.MoveClockAsync("2026-11-10T18:30");
        using var desk = await Visitor.SignInAsync(house, "A");

        Assert.Contains(
            "Next payment, to you $5.00 So far. The amount becomes final on Nov 12, 2026, 16:00",
            (await desk.OpenAsync("settlement")).Text,
            StringComparison.Ordinal
        );
    }

    /// <summary>
    /// Opens a house in which member A is long 10 contracts in its omnibus account, and has declared 7.
    /// </summary>
    private async Task<RunningHouse> WithMismatchAsync()
    {
        var house = await RunningHouse.OpenAsync(RunningHouse.Sandbox(account, "2026-11-02T10:00"));
        await house.AcceptAsync(
            "X",
            "derivative-trades",
            Csv(FuturesHeader, "F,2026-11-02,Z,10,100,A,OMNI,O,B,FIRM,O")
        );
        await house.AcceptAsync("A", "gcm", Csv(GcmHeader, "2026-11-02,A,OMNI,007,Z,7,0"));
        return house;
    }
}
