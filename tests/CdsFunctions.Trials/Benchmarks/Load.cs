using System.Text;
using CdsFunctions.Formats.Scenarios;

namespace CdsFunctions.Trials.Benchmarks;

/// <summary>
/// Writes a scenario generated from a seed, in which some ledgers are far busier than others and members clear 50
/// futures.
/// </summary>
internal sealed class Load(string folder, int securities, int members = Load.Members, int ledgers = Load.Ledgers)
{
    public const int Members = 5;

    public static readonly DateOnly Monday = new(2026, 11, 2);

    public const int Ledgers = 100;

    private const int Series = 50;

    private readonly Random random = new(1);
    private readonly List<TimelineRow> timeline = [];
    private readonly string[] isins = Isins(securities);
    private readonly long[,] nets = new long[ledgers, securities];
    private long traded;

    public string Folder => folder;

    public IReadOnlyList<TimelineRow> Sendings => timeline;

    /// <summary>
    /// Returns each ledger's net quantity in each security, which this class sums as it generates the trades.
    /// </summary>
    public Dictionary<(string Ledger, string Isin), long> Nets() =>
        (
            from ledger in Enumerable.Range(0, ledgers)
            from security in Enumerable.Range(0, securities)
            where nets[ledger, security] != 0
            select (($"L{ledger}", isins[security]), nets[ledger, security])
        ).ToDictionary();

    public string PathOf(TimelineRow sending) => Path.Combine(folder, sending.File);

    public static string[] Isins(int count) =>
        [
            .. Enumerable
                .Range(0, count)
                .Select(number => $"CALOAD{number:D5}")
                .Select(body => $"{body}{Isin.CheckDigit(Encoding.ASCII.GetBytes(body))}"),
        ];

    public static IEnumerable<string> Declaration(DateOnly date, int member, int rows) =>
        Rows("business_date,member,account,client,series,long,short", rows, row =>
            $"{date.Iso()},M{member},OMNI,C{row / Series},F{row % Series},{row % 7},{row % 5}"
        );

    public void ReferenceData()
    {
        var at = Moment.At(Monday, new(7, 30));
        Add(at, "HOUSE", "marketplaces", ["marketplace,name", "X,Exchange"]);
        Add(at, "HOUSE", "participants", Rows("participant,name,cns", ledgers, number => $"P{number},Dealer,Y"));
        Add(
            at,
            "HOUSE",
            "ledgers",
            Rows("ledger,participant,cap_cad,cap_usd,initial_acv", ledgers, number =>
                $"L{number},P{number},1000000000000,0,1000000000000"
            )
        );
        Add(
            at,
            "HOUSE",
            "securities",
            Rows("isin,symbol,type,cns_eligible", securities, number => $"{isins[number]},S{number},E,Y")
        );
        Add(
            at,
            "HOUSE",
            "members",
            Rows("member,name,limited,clears", members, number => $"M{number},Member,N,futures")
        );
        Add(at, "HOUSE", "accounts", Rows("member,account,type", members, number => $"M{number},OMNI,omnibus"));
        Add(
            at,
            "HOUSE",
            "products",
            ["product,currency,multiplier,margin_interval,spread_charge", "F,CAD,1000,0.02,300"]
        );
        Add(
            at,
            "HOUSE",
            "series",
            Rows("series,product,kind,expiry", Series, number => $"F{number},F,future,2030-01-01")
        );
    }

    public void SecuritiesDay(DateOnly date, int trades, int files = 1)
    {
        var dates = (date.Iso(), Calendar.ByRule.NextPaymentDay(Currency.CAD, date).Iso());
        for (var file = 0; file < files; file++)
        {
            Add(
                Moment.At(date, new(16, 30)),
                "X",
                "trades",
                Rows(
                    "trade_id,trade_date,value_date,isin,currency,quantity,price,buyer,seller,mode",
                    trades / files,
                    _ => Trade(dates)
                )
            );
        }

        Add(
            Moment.At(date, new(17, 0)),
            "HOUSE",
            "prices",
            Rows("date,isin,currency,price", securities, number => $"{date.Iso()},{isins[number]},CAD,{Price()}")
        );
    }

    public void Deposits(DateOnly date, int count) =>
        Add(
            Moment.At(date, new(10, 0)),
            "HOUSE",
            "deposits",
            Rows("ledger,isin,quantity", count, _ =>
                $"L{Skewed(ledgers)},{isins[Skewed(securities)]},{random.Next(1, 9000)}"
            )
        );

    /// <summary>
    /// Deposits the securities that each ledger must deliver for the trades so far, so that the trades can settle.
    /// </summary>
    /// <param name="isins">Selects the securities to deposit. Null selects all of them.</param>
    public void Cover(DateOnly date, Func<string, bool>? isins = null)
    {
        var shorts = Nets()
            .Where(net => net.Value < 0 && isins?.Invoke(net.Key.Isin) != false)
            .Select(net => $"{net.Key.Ledger},{net.Key.Isin},{-net.Value}");
        Add(Moment.At(date, new(17, 30)), "HOUSE", "deposits", shorts.Prepend("ledger,isin,quantity"));
        Array.Clear(nets);
    }

    public void DerivativesDay(DateOnly date)
    {
        Add(
            Moment.At(date, new(17, 10)),
            "X",
            "derivative-trades",
            Rows(
                "trade_id,trade_date,series,quantity,price,buy_member,buy_account,sell_member,sell_account",
                500,
                number =>
                    $"{number},{date.Iso()},F{random.Next(Series)},{random.Next(1, 50)},{Price()},M{random.Next(Members)},OMNI,M{random.Next(Members)},OMNI"
            )
        );
        Add(
            Moment.At(date, new(17, 20)),
            "HOUSE",
            "settlement-prices",
            Rows("date,series,price", Series, number => $"{date.Iso()},F{number},{Price()}")
        );
        for (var file = 0; file < 2 * Members; file++)
        {
            Add(
                Moment.At(date, new(19, 5 * file)),
                $"M{file % Members}",
                "gcm",
                Declaration(date, file % Members, 200)
            );
        }
    }

    public void Save() => File.WriteAllText(Path.Combine(folder, Timeline.FileName), Timeline.Write(timeline));

    private static IEnumerable<string> Rows(string header, int count, Func<int, string> row) =>
        Enumerable.Range(0, count).Select(row).Prepend(header);

    private void Add(Moment at, string sender, string kind, IEnumerable<string> lines)
    {
        timeline.Add(new(at, new(sender), kind, $"{timeline.Count}-{kind}.csv"));
        File.WriteAllLines(Path.Combine(Directory.CreateDirectory(folder).FullName, timeline[^1].File), lines);
    }

    private string Trade((string Trade, string Value) dates)
    {
        var (security, buyer, seller) = (Skewed(securities), Skewed(ledgers), Skewed(ledgers));
        var quantity = random.Next(1, 2000);
        nets[buyer, security] += quantity;
        nets[seller, security] -= quantity;
        return $"T{++traded:D9},{dates.Trade},{dates.Value},{isins[security]},CAD,{quantity},{Price()},L{buyer},L{seller},CNS";
    }

    private decimal Price() => random.Next(49_000, 51_000) / 1000m;

    // Picks a random index, skewed so that the busiest tenth of the indexes gets nearly half of the picks.
    private int Skewed(int count) => (int)(count * Math.Pow(random.NextDouble(), 3));
}
