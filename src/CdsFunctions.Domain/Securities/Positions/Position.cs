namespace CdsFunctions.Domain.Securities.Positions;

/// <summary>
/// Identifies a continuous net settlement position. Keys sort by security, currency, value date and ledger.
/// </summary>
/// <param name="ValueDate">
/// The day on which a value-dated position falls due. For an outstanding position this is the default date, so
/// outstanding positions sort first.
/// </param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PositionKey(Isin Isin, Currency Currency, DateOnly ValueDate, LedgerId Ledger)
    : IComparable<PositionKey>
{
    /// <summary>Whether the position is outstanding, which means that it is due now and may settle.</summary>
    public bool IsOutstanding => ValueDate == default;

    /// <summary>The value date, or null for an outstanding position.</summary>
    public DateOnly? ValueDateIfAny => IsOutstanding ? null : ValueDate;

    public static PositionKey Outstanding(Isin isin, Currency currency, LedgerId ledger) =>
        new(isin, currency, default, ledger);

    /// <summary>Returns the lowest possible key in a security, from which to start a scan of its positions.</summary>
    public static PositionKey FirstIn(Isin isin) => new(isin, default, default, default);

    // The fields are compared one by one for speed, because netting compares these keys more often than any other.
    public int CompareTo(PositionKey other) =>
        Isin != other.Isin ? Isin.CompareTo(other.Isin)
        : Currency != other.Currency ? (int)Currency - (int)other.Currency
        : ValueDate != other.ValueDate ? ValueDate.CompareTo(other.ValueDate)
        : Ledger.CompareTo(other.Ledger);
}

/// <summary>
/// A continuous net settlement position: the net quantity of a security that one ledger is to receive from the house or
/// must deliver to it. For example, buying 300 shares and selling 100 gives a position of +200.
/// </summary>
/// <param name="Quantity">
/// The number of shares or the face value of debt: positive to receive, and negative to deliver.
/// </param>
/// <param name="Price">
/// The price at which the position was last marked, which is also the price at which it settles.
/// </param>
/// <param name="Since">
/// The day since which an outstanding position has had its present sign. Older positions settle first.
/// </param>
/// <param name="Held">Whether the participant has put the position on hold, so that it is not delivered.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Position(long Quantity, Price Price, DateOnly Since = default, bool Held = false);
