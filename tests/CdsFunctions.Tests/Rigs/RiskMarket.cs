using CdsFunctions.Domain.Shared.Default;

namespace CdsFunctions.Tests.Rigs;

/// <summary>
/// Test helpers for the risk funds and for defaults, such as price histories, contributions and collateral.
/// </summary>
internal static class RiskMarket
{
    public const string Shares = "layer party amount";

    public static Desk Quiet(string opening = "2026-11-02T07:30") =>
        new Desk(opening).Settings("time.overnight-margin,none");

    /// <summary>
    /// Sends a history of <paramref name="count"/> daily prices that ends today at 100. The prices alternate between
    /// 100 and <paramref name="high"/>.
    /// </summary>
    public static Desk Zigzag(this Desk desk, string isin, int count, Func<int, long> volumeDaysAgo, int high = 102)
    {
        List<string> rows = [];
        for (
            var (ago, date) = (0, desk.Now.Date);
            ago < count;
            (ago, date) = (ago + 1, desk.Securities.SharedData.Calendar.PreviousBusinessDay(date))
        )
        {
            rows.Add($"{date.Iso()},{isin},CAD,{(ago % 2 == 0 ? 100 : high)},{volumeDaysAgo(ago)}");
        }

        return desk.Accept("HOUSE", "prices", Csv($"{PriceHeader},volume", [.. rows]));
    }

    /// <summary>
    /// The standard deviation of the returns of the default zigzag history. The returns alternate between +2/100 and
    /// −2/102, so each differs from the mean by half the gap between the two. The shortest window is used, because its
    /// sample correction, n ÷ (n − 1), is the largest.
    /// </summary>
    public static double ZigzagSigma { get; } = (0.02 + (2.0 / 102)) / 2 * Math.Sqrt(20.0 / 19);

    /// <summary>Contributes cash to participants' funds. Each row is "ledger,fund,cash".</summary>
    public static Desk Contribute(this Desk desk, params string[] rows) =>
        desk.Accept(
            "HOUSE",
            "contributions",
            Csv("action,ledger,fund,quantity", [.. rows.Select(row => $"pledge,{row}")])
        );

    /// <summary>Deposits cash in members' collateral pools. Each row is "member,pool,cash".</summary>
    public static Desk Pledge(this Desk desk, params string[] rows) =>
        desk.Accept(
            "HOUSE",
            "collateral",
            Csv("action,currency,member,pool,quantity", [.. rows.Select(row => $"deposit,CAD,{row}")])
        );

    /// <summary>Sets participants' categories. Each row is "participant,category,group".</summary>
    public static Desk Categories(this Desk desk, params string[] rows) =>
        desk.Accept(
            "HOUSE",
            "participants",
            Csv("name,cns,participant,category,group", [.. rows.Select(row => $"Firm,Y,{row}")])
        );

    public static Desk Stress(this Desk desk, params string[] rows) =>
        desk.Accept("HOUSE", "stress-scenarios", Csv("scenario,product,isin,move", rows));

    public static decimal Sum(this DefaultCase open, params WaterfallLayer[] layers) =>
        open.Statement.Where(line => layers.Contains(line.Layer)).Sum(line => line.Amount);
}
