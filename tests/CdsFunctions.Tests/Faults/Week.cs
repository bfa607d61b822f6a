using static CdsFunctions.Tests.Derivatives.FixedIncome.BondMarket;

namespace CdsFunctions.Tests.Faults;

/// <summary>
/// Generates a week of files for both books from a seed. The week includes limits that bind, failed deliveries, a
/// corporate event, repos, and files that are refused.
/// </summary>
internal static class Week
{
    public const string Opening = "2026-11-02T07:30";
    public const string End = "2026-11-06T23:30";

    public static List<Sent> Of(int seed)
    {
        var random = new Random(seed);
        List<Sent> week = [.. ReferenceData.Select(file => new Sent(Opening, "HOUSE", file.Kind, file.Content))];
        Add(Opening, "HOUSE", "settings", "key,value", "time.overnight-margin,01:00", "time.netting-cycles,12:15");
        Add(
            Opening,
            "HOUSE",
            "securities",
            "isin,symbol,type,cns_eligible,issuer_class,maturity,coupon",
            $"{Note},NOTE,D,N,canada,2030-11-05,0.0365"
        );
        Add(
            Opening,
            "HOUSE",
            "members",
            "member,name,limited,clears,ledger",
            "A,A,N,futures fixed-income,A1",
            "B,B,N,futures fixed-income,B1"
        );
        Add(Opening, "HOUSE", "ledgers", "ledger,participant,cap_cad,cap_usd,initial_acv", "C1,C,3000,0,1000000");
        Add(Opening, "HOUSE", "deposits", DepositHeader, $"N1,{Private},7");
        Add(
            Opening,
            "HOUSE",
            "events",
            "event_id,type,isin,record_date,payment_date,cash,currency",
            $"E,DIV,{Rail},2026-11-04,2026-11-05,0.25,CAD"
        );
        foreach (var day in Enumerable.Range(2, 5).Select(day => Day($"2026-11-0{day}")))
        {
            var (date, close) = (day.Iso(), day.AddDays(day.DayOfWeek == DayOfWeek.Friday ? 3 : 1).Iso());
            var terms = $"{Note},{random.Next(1, 9)}000,100,{date},{close},0.03";
            Add(
                $"{date}T09:00",
                "HOUSE",
                "prices",
                PriceHeader,
                $"{date},{Rail},CAD,10.{random.Next(1000):D3}",
                $"{date},{Note},CAD,100.{random.Next(10)}"
            );
            Add(
                $"{date}T09:00",
                "HOUSE",
                "deposits",
                DepositHeader,
                $"{Ledger()},{Rail},{random.Next(1, 400)}",
                $"A1,{Note},3000"
            );
            Add($"{date}T11:00", "A", "fixed-income-trades", TicketHeader, $"R,{date},A,FIRM,sell,B,{terms}");
            Add($"{date}T11:00", "B", "fixed-income-trades", TicketHeader, $"R,{date},B,FIRM,buy,A,{terms}");
            Add($"{date}T13:00", "B", "holds", HoldHeader, $"B1,{Rail},CAD,N");
            Add($"{date}T14:00", "A", "withdrawals", DepositHeader, $"A1,{Rail},{random.Next(1, 50)}");
            Add(
                $"{date}T15:00",
                "X",
                "trades",
                TradeHeader,
                [
                    .. Enumerable
                        .Range(0, 8)
                        .Select(id =>
                            $"T{id % 7},{date},,{Rail},CAD,{random.Next(1, 300)},10,{Ledger()},{Ledger()},{(id < 5 ? "CNS" : "TFT")}"
                        ),
                ]
            );
            Add(
                $"{date}T15:00",
                "X",
                "derivative-trades",
                FuturesHeader,
                $"F,{date},Z,{random.Next(1, 9)},120,A,OMNI,O,B,FIRM,O"
            );
            Add($"{date}T17:00", "HOUSE", "settlement-prices", "date,series,price", $"{date},Z,120.{random.Next(10)}");
            Add($"{date}T20:59", "A", "gcm", GcmHeader, $"{date},A,OMNI,=1+1,Z,{random.Next(1, 30)},0");
        }

        return week;

        string Ledger() => $"{"ABCD"[random.Next(4)]}1";

        void Add(string at, string sender, string kind, string header, params string[] rows) =>
            week.Add(new(at, sender, kind, Csv(header, rows)));
    }
}
