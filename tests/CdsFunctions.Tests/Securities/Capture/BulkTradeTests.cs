using System.Text;
using CsCheck;

namespace CdsFunctions.Tests.Securities.Capture;

/// <summary>
/// Checks random days of trades against the rules as this class calculates them, one trade at a time and in decimals.
/// </summary>
public sealed class BulkTradeTests
{
    private const decimal Mark = 10.123456789m;

    private static readonly string[] Ledgers = ["A1", "B1", "C1", "D1"];

    /// <summary>
    /// Generates files of trades. There are few ids, so many ids repeat. A trade's terms are derived from its id,
    /// except that one trade in twenty has different terms.
    /// </summary>
    private static readonly Gen<Trade[][]> Files = Gen.Select(Gen.Int[0, 1500], Gen.Int[0, 19], Trade.Of)
        .Array[1, 400]
        .Array[1, 12];

    [Fact]
    public void However_a_day_is_cut_into_files_each_trade_counts_once_and_is_marked_to_the_cent() =>
        Seeded.Holds(Files, 12, files =>
        {
            var desk = new Desk().Prices(FormattableString.Invariant($"{Rail},CAD,{Mark}"));
            Dictionary<string, Trade> taken = [];
            foreach (var file in files)
            {
                var outcome = desk.Send("X", "trades", Csv(TradeHeader, [.. file.Select(trade => trade.Row)]));

                var fates = file.Select(trade =>
                        taken.TryAdd(trade.Id, trade) ? 'A'
                        : taken[trade.Id] == trade ? 'D'
                        : 'R'
                    )
                    .ToList();
                Assert.Equal(
                    (
                        fates.Count(fate => fate == 'A'),
                        fates.Count(fate => fate == 'D'),
                        fates.Count(fate => fate == 'R')
                    ),
                    (outcome.Accepted, outcome.Duplicates, outcome.Rejected)
                );
            }

            var sides = taken.Values.SelectMany(trade => trade.Sides).ToList();
            Assert.Equal(
                Sums(sides.Select(side => (side.Ledger, (decimal)side.Quantity))),
                Sums(desk.At("18:00").Positions("ledger quantity").Select(Split))
            );
            Assert.Equal(
                Sums(sides.Select(side => (side.Ledger, side.Mark))),
                Sums(desk.At("2026-11-03T03:00").Report("postings", "ledger amount", "2026-11-02").Select(Split))
            );
        });

    [Fact]
    public void A_row_means_the_same_with_quotes_or_padding_as_without() =>
        Seeded.Holds(Gen.Select(Files, Gen.Int), 5, draw =>
        {
            var (rows, random) = (
                draw.Item1.SelectMany(file => file).Select(trade => trade.Row).ToArray(),
                new Random(draw.Item2)
            );
            string Dress(string cell) =>
                random.Next(30) switch
                {
                    0 => $"\"{cell}\"",
                    1 => $" {cell} ",
                    _ => cell,
                };
            var dressed = Array.ConvertAll(rows, row => string.Join(',', row.Split(',').Select(Dress)));

            Assert.Equal(TradesOf(rows), TradesOf(dressed));
        });

    [Fact]
    public void Duplicates_are_found_between_the_first_and_last_of_many_blocks()
    {
        // Long notes make the file span 14 blocks with few rows.
        const int Rows = 14 * 256;
        var (text, note) = (new StringBuilder($"{TradeHeader},note\n"), new string('n', 32_700));
        foreach (var number in Enumerable.Range(0, Rows).Concat([0, Rows - 1]))
        {
            text.Append(FormattableString.Invariant($"{number},2026-11-02,,{Rail},CAD,1,10,A1,B1,CNS,{note}\n"));
        }

        var desk = new Desk().Prices($"{Rail},CAD,10");
        var outcome = desk.Send("X", "trades", text.Append($"1,2026-11-02,,{Rail},CAD,2,10,A1,B1,CNS,\n").ToString());

        Assert.Equal((Rows, 2), (outcome.Accepted, outcome.Duplicates));
        Assert.Equal([$"{Rows + 4} trade_id TRADE_ID_USED"], Desk.Brief(outcome.Errors));
        Assert.Equal([$"A1 {Rows}", $"B1 -{Rows}"], desk.At("18:00").Positions("ledger quantity"));
    }

    private static string[] TradesOf(string[] rows)
    {
        var desk = new Desk();
        desk.Send("X", "trades", Csv(TradeHeader, rows));
        return desk.Report("trades", "trade_id value_date quantity price buyer seller");
    }

    private static (string, decimal) Split(string row) => (row.Split(' ')[0], Number(row.Split(' ')[1]));

    private static List<(string, decimal)> Sums(IEnumerable<(string Ledger, decimal Figure)> rows) =>
        [
            .. rows.GroupBy(row => row.Ledger, (ledger, own) => (ledger, own.Sum(row => row.Figure)))
                .Where(sum => sum.Item2 != 0)
                .Order(),
        ];

    /// <summary>A generated trade, with its row in the file and the marks that the test expects.</summary>
    private sealed record Trade(string Id, int Days, long Quantity, decimal Price, string Buyer, string Seller)
    {
        public string Row =>
            FormattableString.Invariant(
                $"{Id},2026-11-02,2026-11-0{2 + Days},{Rail},CAD,{Quantity},{Price},{Buyer},{Seller},CNS"
            );

        public (string Ledger, long Quantity, decimal Mark)[] Sides =>
            [(Buyer, Quantity, BuyersMark), (Seller, -Quantity, -BuyersMark)];

        private decimal BuyersMark => decimal.Round((Mark - Price) * Quantity, 2, MidpointRounding.ToZero);

        public static Trade Of(int id, int variant)
        {
            var random = new Random(variant == 0 ? -id - 5000 : id);
            return new(
                $"T{id}".PadRight(id % 30, 'x'),
                random.Next(2),
                random.NextInt64(1, 2L << random.Next(24)),
                random.NextInt64(1, 20_000_000_000) / 1_000_000_000m,
                Ledgers[random.Next(4)],
                Ledgers[random.Next(4)]
            );
        }
    }
}
