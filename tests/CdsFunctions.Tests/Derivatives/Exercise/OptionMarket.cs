namespace CdsFunctions.Tests.Derivatives.Exercise;

/// <summary>
/// Test helpers that add options to the usual market. With no volatility and no interest rate, an option is worth the
/// amount by which it is in the money, so its margin can be worked out by hand.
/// </summary>
internal static class OptionMarket
{
    public const string CollateralHeader = "member,action,pool,currency,isin,quantity,value_date,account,series";
    public const string NoticeHeader = "member,account,series,quantity,action";

    /// <summary>
    /// The reference data for options. Members A, B and C clear every product, and deliver in their own ledgers. L is a
    /// limited member, and has no ledger.
    /// </summary>
    public static readonly (string Kind, string Content)[] OptionData =
    [
        (
            "members",
            Csv(
                "member,name,limited,clears,ledger",
                "A,A,N,futures options otc,A1",
                "B,B,N,futures options otc,B1",
                "C,C,N,futures options,C1",
                "L,L,Y,futures options,"
            )
        ),
        ("accounts", Csv("member,account,type,parent", "C,FIRM,firm,", "A,DESK,firm,FIRM")),
        ("securities", Csv("isin,symbol,type,cns_eligible,haircut", $"{Rail},RAIL,E,Y,0.5", $"{Bond},BOND,D,Y,0.02")),
        (
            "products",
            Csv(
                "product,currency,multiplier,margin_interval,spread_charge,short_option_minimum,standard",
                "CGB,CAD,1000,0.02,300,40,",
                "MINI,CAD,100,0.02,0,0,CGB",
                "RAIL,CAD,100,0.1,0,5,"
            )
        ),
        (
            "series",
            Csv(
                "series,product,kind,expiry,strike,underlying,style,settlement,otc",
                "MZ,MINI,future,2026-12-18,,,,,",
                $"BZ,CGB,future,2026-11-04,,{Bond},,,",
                $"RZ,RAIL,future,2026-11-04,,{Rail},,,",
                "ZC,CGB,call,2026-11-03,118,Z,american,,",
                "ZP,CGB,put,2026-11-03,110,Z,european,,",
                $"RC,RAIL,call,2026-11-03,45,{Rail},american,,",
                $"RP,RAIL,put,2026-11-03,45,{Rail},european,,",
                $"RX,RAIL,call,2026-11-03,45,{Rail},european,cash,",
                $"RO,RAIL,call,2026-12-18,40,{Rail},european,,Y"
            )
        ),
    ];

    /// <summary>Opens a market in which the future Z is at 120 and the share RAIL is at 50.</summary>
    public static Desk Open(string opening = "2026-11-02T07:30")
    {
        var desk = new Desk(opening);
        Array.ForEach(OptionData, file => desk.Accept("HOUSE", file.Kind, file.Content));
        return desk.Quote();
    }

    /// <summary>Sends today's prices, with no volatility.</summary>
    public static Desk Quote(this Desk desk) =>
        desk.Prices($"{Rail},CAD,50", $"{Bond},CAD,100")
            .Volatilities(
                "Z,120,",
                "H,119,",
                "MZ,120,",
                "BZ,110,",
                "RZ,50,",
                "ZC,2,0",
                "ZP,0.01,0",
                "RC,5,0",
                "RP,0.01,0",
                "RX,5,0"
            );

    /// <summary>Sends today's prices and volatilities. Each row is "series,price,volatility".</summary>
    public static Desk Volatilities(this Desk desk, params string[] rows) =>
        desk.Accept(
            "HOUSE",
            "settlement-prices",
            Csv("date,series,price,volatility", [.. rows.Select(row => $"{desk.Now.Date.Iso()},{row}")])
        );

    /// <summary>
    /// Sends trades dated today, each written like "A,FIRM buys 10 Z at 120 from B,FIRM". Both sides are opening
    /// trades, and the trade ids are consecutive numbers.
    /// </summary>
    public static Desk Deal(this Desk desk, params string[] deals)
    {
        var first = desk.Derivatives.Trades.Taken.Rows().Count() + 1;
        return desk.Futures([
            .. deals
                .Select(deal => deal.Split(' '))
                .Select(
                    (word, index) =>
                        $"{first + index},{desk.Now.Date.Iso()},{word[3]},{word[2]},{word[5]},{word[0]},O,{word[7]},O"
                ),
        ]);
    }

    public static string[] Collateral(this Desk desk, params string[] rows) =>
        desk.Errors(
            rows[0][..1],
            "collateral",
            Csv(
                CollateralHeader,
                [.. rows.Select(row => row + new string(',', 8 - row.Count(character => character == ',')))]
            )
        );

    public static string[] Notice(this Desk desk, string row, string kind = "exercises") =>
        desk.Errors(row[..1], kind, Csv(NoticeHeader, row));

    public static string[] Answer(this Desk desk, string sender, string row) =>
        desk.Errors(sender, "confirmations", Csv("item,action,account", row));
}
