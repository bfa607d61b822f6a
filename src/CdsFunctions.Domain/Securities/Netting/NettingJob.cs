using System.Runtime.CompilerServices;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Positions.Trades;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>Does a netting job somewhere, and gives just what <see cref="NettingJob.Run"/> would.</summary>
public delegate Nets Netter(NettingJob job);

/// <summary>
/// Trades to mark and net. Sums do not depend on their order, so a job can be split anywhere, among cores or among
/// hosts, and each trade is read once. Its sorted lists give every position a number that sorts as its key does.
/// </summary>
[MemoryPackable]
public sealed partial record NettingJob(
    Page<MarkSheet> Sheet,
    DateOnly[] ValueDates,
    LedgerId[] Ledgers,
    TradeSet[] Sets
)
{
    private const int RowsAtOnce = 512;

    [MemoryPackIgnore]
    public long Count => Sets.Sum(set => (long)set.Count);

    /// <summary>On every core of this host.</summary>
    public static Nets Run(NettingJob job) =>
        Nets.Sum(job.Split(Environment.ProcessorCount).SelectInParallel(part => part.Net()));

    /// <summary>Into at most so many parts, of about as many trades each.</summary>
    public List<NettingJob> Split(int parts)
    {
        var (total, before) = (Count, 0L);
        return
        [
            .. Sets.GroupBy(set => ((before += set.Count) - (set.Count / 2) - 1) * parts / total)
                .Select(part => this with { Sets = [.. part] }),
        ];
    }

    internal static NettingJob Of(Page<MarkSheet> sheet, TradeSet[] sets) =>
        new(
            sheet,
            [.. sets.SelectMany(set => set.Batch.Value.Conditions, (_, shared) => shared.ValueDate).Distinct().Order()],
            [.. sets.SelectMany(set => set.Batch.Value.Ledgers).Distinct().Order()],
            sets
        );

    internal IEnumerable<(PositionKey Key, long Quantity, Price Price)> PositionsIn(Nets nets)
    {
        var sheet = Sheet.Value;
        (long Place, Price Price) mark = (-1, default);
        for (var row = 0; row < nets.Positions.Count; row++)
        {
            var (dated, ledger) = Math.DivRem(nets.Positions[row], Ledgers.Length);
            var (place, date) = Math.DivRem(dated, ValueDates.Length);
            var (security, currency) = Math.DivRem(place, MarkSheet.Currencies);
            mark = mark.Place == place ? mark : (place, sheet.Marks[place].Price);
            yield return (
                new(sheet.Securities[security], (Currency)currency, ValueDates[date], Ledgers[ledger]),
                nets.Quantities[row],
                mark.Price
            );
        }
    }

    internal IEnumerable<(LedgerId Ledger, Money Amount)> MarksIn(Nets nets) =>
        nets.MarkCents.Select(
            (cents, index) =>
                (
                    Ledgers[index / MarkSheet.Currencies],
                    Money.FromCents(cents, (Currency)(index % MarkSheet.Currencies))
                )
        );

    private Nets Net()
    {
        var quantities = new NettingTotals(
            (int)Math.Min(Sheet.Value.Securities.Length * (Ledgers.Length + 32L), Math.Min(Count, 1 << 22))
        );
        var cents = new Int128[Ledgers.Length * MarkSheet.Currencies];
        foreach (var set in Sets)
        {
            Net(set, quantities, cents);
        }

        return Nets.Of(quantities, cents);
    }

    private void Net(TradeSet set, NettingTotals quantities, Int128[] cents)
    {
        var (batch, rows, sheet) = (set.Batch.Value, set.Rows.Value, Sheet.Value);
        var codes = new Codes(
            Array.ConvertAll(batch.Securities, sheet.PlaceOf),
            Array.ConvertAll(batch.Ledgers, ledger => Ledgers.AsSpan().BinarySearch(ledger)),
            Array.ConvertAll(batch.Conditions, shared =>
                ((int)shared.Currency, ValueDates.AsSpan().BinarySearch(shared.ValueDate))
            )
        );

        // A few rows are marked and then added up. In a loop of their own, the sums' waits for memory overlap.
        Span<Sides> sides = stackalloc Sides[RowsAtOnce];
        for (var first = 0; first < rows.Count; first += RowsAtOnce)
        {
            var some = sides[..Math.Min(RowsAtOnce, rows.Count - first)];
            Mark(batch.Columns.Value, rows, first, codes, some, cents);
            Add(some, quantities);
        }
    }

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private void Mark(TradeRows columns, IntegerColumn rows, int first, Codes codes, Span<Sides> sides, Int128[] cents)
    {
        var marks = Sheet.Value.Marks;
        for (var next = 0; next < sides.Length; next++)
        {
            var row = rows.Index(first + next);
            var (currency, date) = codes.Conditions[columns.Conditions[row]];
            var place = codes.Places[columns.Securities[row]] + currency;
            var (buyer, seller) = (codes.Ledgers[columns.Buyers[row]], codes.Ledgers[columns.Sellers[row]]);
            var quantity = columns.Quantities[row];

            var mark = marks[place].Cents(quantity, columns.PriceNanos[row]);
            Credit(ref cents[unchecked((buyer * MarkSheet.Currencies) + currency)], mark);
            Credit(ref cents[unchecked((seller * MarkSheet.Currencies) + currency)], unchecked(-mark));

            var position = (((long)place * ValueDates.Length) + date) * Ledgers.Length;
            sides[next] = new(position + buyer, position + seller, quantity);
        }
    }

    // A mark has at most 77 bits, so no number of trades can overflow their sum, and checking would double the work.
    [MethodImpl(MethodImplOptions.AggressiveInlining)]
    private static void Credit(ref Int128 total, Int128 cents) => total = unchecked(total + cents);

    [MethodImpl(MethodImplOptions.AggressiveOptimization)]
    private static void Add(ReadOnlySpan<Sides> trades, NettingTotals quantities)
    {
        foreach (var (buyer, seller, quantity) in trades)
        {
            quantities.Add(buyer, quantity);
            quantities.Add(seller, -quantity);
        }
    }

    /// <summary>For each code that a batch lists, its place in the job's own lists.</summary>
    private sealed record Codes(int[] Places, int[] Ledgers, (int Currency, int Date)[] Conditions);

    /// <summary>The numbers of the two positions that a trade adds to.</summary>
    private readonly record struct Sides(long Buyer, long Seller, long Quantity);
}
