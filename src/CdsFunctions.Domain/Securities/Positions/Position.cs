namespace CdsFunctions.Domain.Securities.Positions;

/// <param name="ValueDate">The type's default for an outstanding position, which therefore sorts first.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PositionKey(Isin Isin, Currency Currency, DateOnly ValueDate, LedgerId Ledger)
    : IComparable<PositionKey>
{
    public bool IsOutstanding => ValueDate == default;

    public DateOnly? ValueDateIfAny => IsOutstanding ? null : ValueDate;

    public static PositionKey Outstanding(Isin isin, Currency currency, LedgerId ledger) =>
        new(isin, currency, default, ledger);

    public static PositionKey FirstIn(Isin isin) => new(isin, default, default, default);

    // Spelt out, since netting compares these more often than anything else.
    public int CompareTo(PositionKey other) =>
        Isin != other.Isin ? Isin.CompareTo(other.Isin)
        : Currency != other.Currency ? (int)Currency - (int)other.Currency
        : ValueDate != other.ValueDate ? ValueDate.CompareTo(other.ValueDate)
        : Ledger.CompareTo(other.Ledger);
}

/// <param name="Quantity">Positive to receive, negative to deliver.</param>
/// <param name="Price">The price at which it was last marked.</param>
/// <param name="Since">The day from which an outstanding position has been on its present side.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Position(long Quantity, Price Price, DateOnly Since = default, bool Held = false);
