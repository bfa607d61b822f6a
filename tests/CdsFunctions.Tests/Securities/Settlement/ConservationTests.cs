using CsCheck;
using static System.FormattableString;

namespace CdsFunctions.Tests.Securities.Settlement;

/// <summary>Runs random weeks that include a CAD holiday, and checks conservation using only the reports.</summary>
public sealed class ConservationTests
{
    private static readonly string[] Days = ["2026-09-28", "2026-09-29", "2026-09-30", "2026-10-01", "2026-10-02"];
    private static readonly string[] Isins = [Rail, Bond, Private, Tech];
    private static readonly string[] Currencies = ["CAD", "USD"];

    private static readonly Gen<string> AnyLedger = Gen.OneOf("A1", "B1", "C1", "D1", "N1");
    private static readonly Gen<string> AnyIsin = Gen.OneOf(Isins);
    private static readonly Gen<decimal> AnyPrice = Gen.Int[9_000, 11_000].Select(thousandths => thousandths / 1000m);

    private static readonly Gen<string> AnyTrade = Gen.Select(
        AnyIsin,
        Gen.OneOf(Currencies),
        Gen.Int[1, 999],
        AnyPrice,
        AnyLedger,
        AnyLedger,
        Gen.OneOf("CNS", "CNS", "TFT"),
        (isin, currency, quantity, price, buyer, seller, mode) =>
            Invariant($"{isin},{currency},{quantity},{price},{buyer},{seller},{mode}")
    );

    private static readonly Gen<(
        string[] Trades,
        (string Ledger, string Isin, int Quantity)[] Deposits,
        decimal[] Prices
    )[]> AnyWeek = Gen.Select(
        AnyTrade.Array[5, 30],
        Gen.Select(AnyLedger, AnyIsin, Gen.Int[1, 1500]).Array[1, 8],
        AnyPrice.Array[8]
    ).Array[Days.Length];

    [Fact]
    public void Positions_and_funds_sum_to_zero_and_securities_are_conserved() => Seeded.Holds(AnyWeek, 40, week =>
        {
            var desk = new Desk("2026-09-28T07:30");
            var deposited = Isins.ToDictionary(isin => isin, _ => 0m);
            foreach (var (day, (trades, deposits, prices)) in Days.Zip(week))
            {
                desk.At($"{day}T10:00")
                    .Deposit([.. deposits.Select(deposit => $"{deposit.Ledger},{deposit.Isin},{deposit.Quantity}")]);
                desk.At("16:30")
                    .Trades([.. trades.Select((trade, id) => $"{id},{day},{(id % 3 == 0 ? day : "")},{trade}")]);
                desk.Prices([
                        .. prices.Select(
                            (price, index) => Invariant($"{Isins[index / 2]},{Currencies[index % 2]},{price}")
                        ),
                    ])
                    .At("19:30");
                Array.ForEach(deposits, deposit => deposited[deposit.Isin] += deposit.Quantity);

                Assert.All(Sums(desk.Report("cns-positions", "isin currency value_date quantity")).Values, sum =>
                    Assert.Equal(0, sum)
                );
                Assert.All(Sums(desk.Report("payments", "currency amount")).Values, sum => Assert.Equal(0, sum));
                Assert.All(Isins, isin =>
                    Assert.Equal(
                        deposited[isin],
                        Sums(desk.Report("holdings", "isin quantity")).GetValueOrDefault(isin)
                    )
                );
                Assert.All(desk.Report("holdings", "quantity"), quantity => Assert.True(Number(quantity) > 0));
                Assert.All(Sums(desk.Report("payments", "ledger amount")).Where(sum => sum.Key == "HOUSE"), sum =>
                    Assert.InRange(sum.Value, -5, 5)
                );
            }

            Assert.Contains(Days, day => desk.Report("cns-positions", "ledger", day) is not []);
            Assert.Contains(Days, day => desk.Report("payments", "ledger", day) is not []);

            var updates = Days.SelectMany(day => desk.Report("000227", "ledger isin currency quantity", day));
            var outstanding = desk.Report("cns-positions", "ledger isin currency value_date quantity")
                .Select(row => row.Split(' '))
                .Where(row => row[3] == "-")
                .Select(row => $"{row[0]} {row[1]} {row[2]} {row[4]}");
            Assert.Equal(Sums(outstanding), Sums(updates).Where(sum => sum.Value != 0).ToDictionary());
        });

    /// <summary>Sums the last word of each row, grouped by the words before it.</summary>
    internal static Dictionary<string, decimal> Sums(IEnumerable<string> rows) =>
        rows.AggregateBy(
                row => row[..row.LastIndexOf(' ')],
                0m,
                (sum, row) => sum + Number(row[row.LastIndexOf(' ')..])
            )
            .ToDictionary();
}
