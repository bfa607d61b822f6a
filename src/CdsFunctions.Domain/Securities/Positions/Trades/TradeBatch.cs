using System.Text;

namespace CdsFunctions.Domain.Securities.Positions.Trades;

/// <summary>The rows of a batch. The first four columns are indexes into its lists.</summary>
[MemoryPackable]
public sealed partial record TradeRows(
    IntegerColumn Securities,
    IntegerColumn Buyers,
    IntegerColumn Sellers,
    IntegerColumn Conditions,
    IntegerColumn Quantities,
    IntegerColumn PriceNanos,
    IntegerColumn Lines,
    IntegerColumn IdEnds,
    byte[] IdText
)
{
    public ReadOnlySpan<byte> IdAt(int row) => IdText.AsSpan((row == 0 ? 0 : IdEnds.Index(row - 1))..IdEnds.Index(row));
}

/// <summary>
/// A block of a trade file. Codes are listed once and rows refer to them by index, so whatever depends only on a code is
/// worked out once for the batch, and often without fetching its rows. The lists may hold codes of refused rows.
/// </summary>
[MemoryPackable]
public sealed partial record TradeBatch(
    Isin[] Securities,
    LedgerId[] Ledgers,
    TradeConditions[] Conditions,
    int Count,
    Page<TradeRows> Columns
)
{
    /// <summary>Who sent it. Set when the house takes the batch.</summary>
    public Envelope? Envelope { get; init; }

    /// <summary>The house numbers trades in order of arrival; this is the number of the first row.</summary>
    public long FirstNumber { get; init; }

    public ReadOnlySpan<byte> IdAt(int row) => Columns.Value.IdAt(row);

    public int LineAt(int row) => Columns.Value.Lines.Index(row);

    public TradeConditions ConditionsAt(int row) => Conditions[Columns.Value.Conditions[row]];

    public TradeTerms TermsAt(int row)
    {
        var columns = Columns.Value;
        return new(
            Securities[columns.Securities[row]],
            Ledgers[columns.Buyers[row]],
            Ledgers[columns.Sellers[row]],
            columns.Quantities[row],
            columns.PriceNanos[row],
            Conditions[columns.Conditions[row]]
        );
    }

    /// <summary>The same trades between other ledgers, one of which may then be listed twice.</summary>
    public TradeBatch WithLedgers(Converter<LedgerId, LedgerId> replace) =>
        this with
        {
            Ledgers = Array.ConvertAll(Ledgers, replace),
        };

    public Trade TradeAt(int row) =>
        new(FirstNumber + row, Envelope!.Sender, Encoding.UTF8.GetString(IdAt(row)), TermsAt(row));
}
