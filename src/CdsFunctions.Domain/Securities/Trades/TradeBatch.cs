using System.Text;

namespace CdsFunctions.Domain.Securities.Trades;

/// <summary>The codes of one trade, as indexes into its batch's lists.</summary>
public readonly record struct TradeCodes(int Security, int Buyer, int Seller, int Conditions);

/// <summary>
/// A block of a trade file, as columns of integers. Codes are listed once and rows refer to them by index,
/// so whatever depends only on a code is worked out once for the batch and not once for each trade.
/// </summary>
[MemoryPackable]
public sealed partial record TradeBatch(
    Isin[] Securities,
    LedgerId[] Ledgers,
    TradeConditions[] Conditions,
    TradeCodes[] Codes,
    long[] Quantities,
    long[] PriceNanos,
    int[] Lines,
    int[] IdEnds,
    byte[] IdText
)
{
    /// <summary>Who sent it. Set when the house takes the batch.</summary>
    public Envelope? Envelope { get; init; }

    /// <summary>The house numbers trades in order of arrival; this is the number of the first row.</summary>
    public long FirstNumber { get; init; }

    [MemoryPackIgnore]
    public int Count => Codes.Length;

    public ReadOnlySpan<byte> IdAt(int row) => IdText.AsSpan((row == 0 ? 0 : IdEnds[row - 1])..IdEnds[row]);

    public TradeTerms TermsAt(int row)
    {
        var codes = Codes[row];
        return new(
            Securities[codes.Security],
            Ledgers[codes.Buyer],
            Ledgers[codes.Seller],
            Quantities[row],
            PriceNanos[row],
            Conditions[codes.Conditions]
        );
    }

    /// <summary>The same trades between other ledgers, each of which is still listed once.</summary>
    public TradeBatch WithLedgers(Func<LedgerId, LedgerId> replace)
    {
        LedgerId[] ledgers = [.. Ledgers.Select(replace).Distinct()];
        var places = Array.ConvertAll(Ledgers, ledger => Array.IndexOf(ledgers, replace(ledger)));
        return this with
        {
            Ledgers = ledgers,
            Codes = Array.ConvertAll(Codes, codes =>
                codes with
                {
                    Buyer = places[codes.Buyer],
                    Seller = places[codes.Seller],
                }
            ),
        };
    }

    public Trade TradeAt(int row) =>
        new(FirstNumber + row, Envelope!.Sender, Encoding.UTF8.GetString(IdAt(row)), TermsAt(row));
}

/// <summary>Some rows of a batch. The batch is stored once, however its trades are later divided.</summary>
[MemoryPackable]
public sealed partial record TradeSet(Page<TradeBatch> Batch, Page<int[]> Rows)
{
    public IEnumerable<TradeTerms> Terms() => Rows.Value.Select(Batch.Value.TermsAt);

    public IEnumerable<Trade> Trades() => Rows.Value.Select(Batch.Value.TradeAt);
}
