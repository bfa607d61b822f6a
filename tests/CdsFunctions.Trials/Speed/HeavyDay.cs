using CdsFunctions.Formats.Scenarios;
using CdsFunctions.Trials.Benchmarks;
using DuckDB.NET.Data;

namespace CdsFunctions.Trials.Speed;

/// <summary>One day's trades in one file, with the net positions that DuckDB calculates from that file.</summary>
internal sealed class HeavyDay
{
    public const int Trades = 5_000_000;
    public const int Securities = 5000;

    // The query reads the file once, with the column types given, into a table in memory.
    private const string Netting = """
        CREATE TABLE nets AS
        WITH pairs AS (
            SELECT isin, buyer, seller, sum(quantity) AS quantity, sum(quantity * price) AS worth
            FROM read_csv($file, types = {'quantity': 'BIGINT', 'price': 'DOUBLE'})
            GROUP BY GROUPING SETS ((isin, buyer), (isin, seller))
        )
        SELECT coalesce(buyer, seller) AS ledger, isin,
            sum(if(buyer IS NULL, -quantity, quantity))::BIGINT AS quantity,
            sum(if(buyer IS NULL, -worth, worth)) AS worth
        FROM pairs GROUP BY ALL
        """;

    private Dictionary<(LedgerId, Isin), long> summed = [];

    public HeavyDay(string folder, int trades = Trades)
    {
        Load = new(folder, Securities);
        Load.ReferenceData();
        Load.SecuritiesDay(Load.Monday, trades, files: Math.Min(trades, 1));
        Load.Save();
    }

    public Load Load { get; }

    public TimelineRow TradeFile => Load.Sendings.Single(sending => sending.Kind == "trades");

    /// <summary>Times DuckDB as it sums the quantities and values. Fetching the sums afterwards is not timed.</summary>
    public async Task<double> DuckDbSecondsAsync()
    {
        await using var database = new DuckDBConnection("DataSource=:memory:");
        await database.OpenAsync();
        await using var netting = database.CreateCommand();
        netting.CommandText = Netting;
        netting.Parameters.Add(new("file", Load.PathOf(TradeFile)));
        var seconds = await Timing.SecondsAsync(netting.ExecuteNonQueryAsync);

        await using var fetching = database.CreateCommand();
        fetching.CommandText = "SELECT ledger, isin, quantity FROM nets WHERE quantity <> 0";
        await using var rows = await fetching.ExecuteReaderAsync();
        for (summed = []; await rows.ReadAsync();)
        {
            summed[(LedgerId.Of(rows.GetString(0)), Isin.Of(rows.GetString(1)))] = rows.GetInt64(2);
        }

        return seconds;
    }

    /// <summary>
    /// Requires that the given positions equal DuckDB's sums. Call this method only after DuckDB has run.
    /// </summary>
    public void RequireAgreement(IEnumerable<(LedgerId Ledger, Isin Isin, long Quantity)> positions)
    {
        var ours = positions.ToDictionary(row => (row.Ledger, row.Isin), row => row.Quantity);
        Require.That(
            ours.Count == summed.Count && summed.All(net => ours.GetValueOrDefault(net.Key) == net.Value),
            "The positions are not DuckDB's sums of the trades."
        );
    }
}
