using System.Globalization;

namespace CdsFunctions.Tests.Rigs;

/// <summary>The reference data that most tests start from, and the headers of the files that they send.</summary>
internal static class Market
{
    public const string Rail = "CARAIL000006";
    public const string Bond = "CABOND000001";
    public const string Private = "CAPRIV000007";
    public const string Tech = "USTECH000000";

    public const string TradeHeader = "trade_id,trade_date,value_date,isin,currency,quantity,price,buyer,seller,mode";
    public const string FuturesHeader =
        "trade_id,trade_date,series,quantity,price,buy_member,buy_account,buy_effect,sell_member,sell_account,sell_effect";
    public const string GcmHeader = "business_date,member,account,client,series,long,short";
    public const string ChangeHeader = "member,account,series,action,quantity,side,to_account";
    public const string DepositHeader = "ledger,isin,quantity";
    public const string HoldHeader = "ledger,isin,currency,indicator";
    public const string PriceHeader = "date,isin,currency,price";

    /// <summary>
    /// The usual reference data. Participants A to D use CNS, and N does not. Each participant has one ledger, such as
    /// A1.
    /// </summary>
    public static readonly (string Kind, string Content)[] ReferenceData =
    [
        ("marketplaces", Csv("marketplace,name", "X,Exchange", "Y,Other exchange")),
        ("participants", Csv("participant,name,cns", "A,A,Y", "B,B,Y", "C,C,Y", "D,D,Y", "N,N,N")),
        (
            "ledgers",
            Csv(
                "ledger,participant,cap_cad,cap_usd,initial_acv",
                [.. "ABCDN".Select(code => $"{code}1,{code},1000000000,1000000000,1000000000")]
            )
        ),
        (
            "securities",
            Csv(
                "isin,symbol,type,cns_eligible,subtype,instrument_type",
                $"{Rail},RAIL,E,Y,,",
                $"{Bond},BOND,D,Y,MB,GOC",
                $"{Private},PRIV,E,N,,",
                $"{Tech},TECH,E,Y,,"
            )
        ),
        (
            "members",
            Csv("member,name,limited,clears", "A,A,N,futures", "B,B,N,futures", "L,L,Y,futures", "O,O,N,options")
        ),
        (
            "accounts",
            Csv(
                "member,account,type",
                "A,FIRM,firm",
                "A,OMNI,omnibus",
                "A,CLNT,client",
                "B,FIRM,firm",
                "B,OMNI,omnibus",
                "L,FIRM,multi",
                "O,FIRM,firm"
            )
        ),
        (
            "products",
            Csv(
                "product,currency,multiplier,margin_interval,spread_charge",
                "CGB,CAD,1000,0.02,300",
                "USX,USD,10,0.0333,0"
            )
        ),
        (
            "series",
            Csv(
                "series,product,kind,expiry,strike,underlying",
                "Z,CGB,future,2026-12-18,,",
                "H,CGB,future,2027-03-19,,",
                "SOON,CGB,future,2026-11-02,,",
                "U,USX,future,2027-03-19,,",
                "CALL,CGB,call,2026-12-18,120,Z"
            )
        ),
    ];

    /// <summary>The folder that holds the solution.</summary>
    public static string Repository { get; } = FindRepository(new(AppContext.BaseDirectory));

    public static string Csv(string header, params string[] rows) =>
        string.Concat(rows.Prepend(header).Select(row => row + "\n"));

    public static Moment Toronto(string text) =>
        Moment.TryParse(text, out var moment) ? moment : throw new FormatException(text);

    public static DateOnly Day(string text) => DateOnly.Parse(text, CultureInfo.InvariantCulture);

    public static decimal Number(string text) => decimal.Parse(text, CultureInfo.InvariantCulture);

    private static string FindRepository(DirectoryInfo folder) =>
        File.Exists(Path.Combine(folder.FullName, "CdsFunctions.sln"))
            ? folder.FullName
            : FindRepository(folder.Parent!);
}
