using System.Diagnostics;

namespace CdsFunctions.Trials.Benchmarks;

/// <summary>
/// Times a netting cycle under <c>cds serve</c>, from the request that moves the clock to its response. Every repo
/// opens in that cycle, so the time includes settling all the nets and turning every repo into a running repo.
/// </summary>
internal static class RepoNetting
{
    private const int Repos = 100_000;
    private const int Members = 20;
    private const int Bonds = 200;

    public static async Task<int> RunAsync()
    {
        var (date, isins, members, random) = (
            Load.Monday.Iso(),
            Load.Isins(Bonds),
            Enumerable.Range(0, Members).ToList(),
            new Random(1)
        );
        await using var house = new ServedHouse();
        await house.StartAsync(Moment.At(Load.Monday, new(13, 0)));
        await house.AcceptAsync(
            "HOUSE",
            "participants",
            "participant,name,cns",
            members.Select(member => $"M{member},Dealer,Y")
        );
        await house.AcceptAsync(
            "HOUSE",
            "ledgers",
            "ledger,participant,cap_cad,cap_usd,initial_acv",
            members.Select(member => $"L{member},M{member},1000000000000,0,1000000000000")
        );
        await house.AcceptAsync(
            "HOUSE",
            "members",
            "member,name,limited,clears,ledger",
            members.Select(member => $"M{member},Dealer,N,fixed-income,L{member}")
        );
        await house.AcceptAsync(
            "HOUSE",
            "accounts",
            "member,account,type",
            members.Select(member => $"M{member},FIRM,firm")
        );
        await house.AcceptAsync(
            "HOUSE",
            "securities",
            "isin,symbol,type,cns_eligible,issuer_class,maturity,coupon",
            isins.Select(isin => $"{isin},BOND,D,N,canada,2035-06-01,0.03")
        );
        await house.AcceptAsync(
            "HOUSE",
            "prices",
            "date,isin,currency,price",
            isins.Select(isin => $"{date},{isin},CAD,100")
        );
        await house.AcceptAsync(
            "HOUSE",
            "deposits",
            "ledger,isin,quantity",
            members.SelectMany(_ => isins, (member, isin) => $"L{member},{isin},1000000000")
        );

        var repos = Enumerable
            .Range(0, Repos)
            .Select(id =>
                (
                    Id: id,
                    Seller: random.Next(Members),
                    Step: random.Next(1, Members),
                    Terms: $"{isins[random.Next(Bonds)]},{random.Next(1, 100) * 100_000},99.5,{date},2026-11-0{random.Next(3, 7)},0.0275"
                )
            )
            .ToList();
        foreach (var sells in new[] { true, false })
        {
            await house.AcceptAsync(
                "HOUSE",
                "fixed-income-trades",
                "trade_id,trade_date,member,counterparty,side,account,isin,quantity,price,value_date,close_date,repo_rate",
                from repo in repos
                let buyer = (repo.Seller + repo.Step) % Members
                select $"{repo.Id},{date},{(sells ? $"M{repo.Seller},M{buyer},sell" : $"M{buyer},M{repo.Seller},buy")},FIRM,{repo.Terms}"
            );
        }

        await house.MoveClockAsync(Moment.At(Load.Monday, new(13, 59)));
        var stopwatch = Stopwatch.StartNew();
        await house.MoveClockAsync(Moment.At(Load.Monday, new(14, 0)));
        var (time, peak) = (stopwatch.Elapsed, house.PeakBytes);

        var running = (await house.GetAsync($"reports/{date}/MP73")).Count(character => character == '\n') - 1;
        Console.WriteLine(
            $"On {Environment.ProcessorCount} cores, {Repos:N0} repos netted and {running:N0} sides opened: {time.TotalSeconds:F1} s, {peak >> 20} MB"
        );
        return running == 2 * Repos ? 0 : 1;
    }
}
