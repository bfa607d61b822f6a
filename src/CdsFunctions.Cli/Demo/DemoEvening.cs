using CdsFunctions.Formats.Files;

namespace CdsFunctions.Cli.Demo;

/// <summary>
/// Sets up the demo's fourth day, which stops at 20:40 with a task for each user of the console. ASPEN has not
/// declared, and five of its own contracts were booked to its clients. CEDAR has one position that it cannot deliver,
/// one position that it has not received, and a trade to confirm.
/// </summary>
internal sealed class DemoEvening(DemoRunner runner, Market market)
{
    public const string Member = "ASPEN";
    public const string Participant = "CEDAR";

    private const string March = "BONDH27";
    private const string Call = "BONDZ26C121";

    private static readonly string Silver = Market.IsinOf(4);

    private readonly DateOnly wednesday = runner.Today;
    private readonly DateOnly thursday = runner.Today.AddDays(1);

    public string FaultyFile => Path.Combine(runner.Folder, "declaration.xlsx");

    public string CorrectedFile => Path.Combine(runner.Folder, "declaration-corrected.xlsx");

    public async Task SetAsync()
    {
        await WidenMarketAsync();
        await runner.SendAsync(
            "XSTK",
            "trades",
            market.Trades(
                wednesday,
                2000,
                Trade("G2", Market.Gold, "4000,23.40,MAPLE01,CEDAR01"),
                Trade("S1", Silver, "1500,41.20,CEDAR01,BIRCH01")
            )
        );

        await runner.SkipToAsync(thursday, new(15, 0));
        await SendAsync(
            "MAPLE",
            "trades",
            "trade_id,trade_date,isin,currency,quantity,price,buyer,seller,mode",
            $"BLOCK7,{thursday.Iso()},{Market.IsinOf(1)},CAD,2500,86.10,CEDAR01,MAPLE01,TFT"
        );
        await SendAsync(
            "XFUT",
            "derivative-trades",
            Market.FuturesHeader,
            $"F3,{thursday.Iso()},{Market.Future},1400,120.10,ASPEN,CLIENTS,BIRCH,FIRM",
            $"F4,{thursday.Iso()},{Market.Future},1300,120.20,BIRCH,FIRM,ASPEN,CLIENTS",
            $"F5,{thursday.Iso()},{Market.Future},5,120.15,ASPEN,CLIENTS,BIRCH,FIRM",
            $"F6,{thursday.Iso()},{March},60,119.40,ASPEN,CLIENTS,BIRCH,FIRM",
            $"F7,{thursday.Iso()},{Call},150,0.95,BIRCH,FIRM,ASPEN,CLIENTS"
        );

        await runner.SkipToAsync(thursday, new(17, 0));
        await runner.SendAsync("XSTK", "trades", market.Trades(thursday, 2000, Market.GoldSale(thursday, "BIRCH10")));
        await runner.SendAsync("HOUSE", "prices", market.Prices(thursday));
        await SendAsync(
            "HOUSE",
            "settlement-prices",
            "date,series,price,volatility",
            $"{thursday.Iso()},{Market.Future},120.05,",
            $"{thursday.Iso()},{March},119.35,",
            $"{thursday.Iso()},{Call},0.92,0.06"
        );

        await runner.SkipToAsync(thursday, new(20, 40));
        await WriteDeclarationAsync(FaultyFile, march: "BONDH72", calls: "15O");
        await WriteDeclarationAsync(CorrectedFile, March, calls: "150");
    }

    private async Task WidenMarketAsync()
    {
        var (rail, record) = (Market.IsinOf(0), thursday.AddDays(5).Iso());
        await SendAsync("HOUSE", "securities", "isin,symbol,type,cns_eligible", $"{Silver},SILVER,E,Y");
        await SendAsync("HOUSE", "prices", "date,isin,currency,price", $"{wednesday.Iso()},{Silver},CAD,41.35");
        await SendAsync(
            "HOUSE",
            "ledgers",
            "ledger,participant,cap_cad,cap_usd,initial_acv",
            Market.Dealers.Select(dealer => $"{dealer}01,{dealer},8000000,0,12000000")
        );
        await SendAsync(
            "HOUSE",
            "events",
            "event_id,type,isin,payment_date,record_date,cash,currency",
            $"RAIL-DIVIDEND,DIV,{rail},{thursday.AddDays(7).Iso()},{record},0.85,CAD"
        );
        await SendAsync(
            "HOUSE",
            "members",
            "member,name,limited,clears",
            Market.Dealers.Except([Participant]).Select(dealer => $"{dealer},Dealer {dealer},N,futures options")
        );
        await SendAsync("HOUSE", "accounts", "member,account,type", "ASPEN,FIRM,firm", "MAPLE,FIRM,firm");
        await SendAsync(
            "HOUSE",
            "products",
            "product,currency,multiplier,margin_interval,spread_charge,volatility_range",
            "BOND,CAD,1000,0.02,300,0.02"
        );
        await SendAsync(
            "HOUSE",
            "series",
            "series,product,kind,expiry,strike,underlying",
            $"{March},BOND,future,2027-03-19,,",
            $"{Call},BOND,call,2026-11-20,121,{Market.Future}"
        );
        await SendAsync(
            "HOUSE",
            "stress-scenarios",
            "scenario,product,isin,move",
            "crash,BOND,,-0.08",
            $"crash,,{rail},-0.3",
            "rally,BOND,,0.08",
            $"rally,,{rail},0.3"
        );
        await SendAsync(
            "HOUSE",
            "collateral",
            "member,action,pool,currency,quantity",
            Market.Dealers.Except([Participant]).Select(dealer => $"{dealer},deposit,clearing-fund,CAD,250000")
        );
    }

    private string Trade(string id, string isin, string terms) => $"{id},{wednesday.Iso()},{isin},CAD,{terms}";

    /// <summary>
    /// Sends a file, and throws if any row is refused. The evening's tasks depend on every row being accepted.
    /// </summary>
    private async Task SendAsync(string sender, string kind, string header, params IEnumerable<string> rows)
    {
        if ((await runner.SendAsync(sender, kind, Market.File(header, rows))).Result.Errors is [var error, ..])
        {
            throw new InvalidOperationException($"The demo's {kind} was refused: {error}");
        }
    }

    private async Task WriteDeclarationAsync(string path, string march, string calls)
    {
        string[] rows =
        [
            $"007,{Market.Future},220,0",
            $"042,{Market.Future},0,20",
            $"042,{march},60,0",
            $"113,{Call},0,{calls}",
        ];
        var cells = rows.Select(row => $"{thursday.Iso()},{Member},CLIENTS,{row}".Split(','));
        await File.WriteAllBytesAsync(path, await Templates.WorkbookAsync(FileKinds.Find("gcm")!, cells));
    }
}
