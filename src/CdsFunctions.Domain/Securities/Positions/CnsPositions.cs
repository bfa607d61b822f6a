using CdsFunctions.Domain.Securities.Positions.Marks;

namespace CdsFunctions.Domain.Securities.Positions;

/// <summary>The journal entry for one change to a position's quantity.</summary>
/// <param name="Change">The signed quantity that was added to the position.</param>
/// <param name="Balance">
/// The position's quantity after the change: positive to receive, and negative to deliver.
/// </param>
/// <param name="Price">The price at which the position is carried.</param>
/// <param name="Event">The number of the corporate event that caused the change, or 0 if there is none.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PositionUpdate(
    PositionKey Key,
    Activity Activity,
    long Change,
    long Balance,
    Price Price,
    int Event
);

/// <summary>
/// The journal entry for the mark on one position, with the figures that the mark was calculated from.
/// </summary>
/// <param name="Quantity">The position's quantity: positive to receive, and negative to deliver.</param>
/// <param name="From">The price of the previous mark.</param>
/// <param name="To">The new price.</param>
/// <param name="Amount">The amount credited to the ledger, which is negative for a loss.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PositionMark(PositionKey Key, long Quantity, Price From, Price To, Money Amount);

/// <summary>
/// The continuous net settlement (CNS) positions of every ledger, with the journals of every change to them. A position
/// is the net quantity of a security that a ledger must deliver to the house or is to receive from it.
/// </summary>
/// <remarks>
/// A value-dated position is not due yet. On its value date it is added to the ledger's outstanding position, which is
/// the only kind that settles. The positions in each security, currency and value date sum to zero. Source: CDS Trade
/// and Settlement Procedures, chapter 7.
/// </remarks>
/// <param name="Open">Every position whose quantity is not zero, whether outstanding or value-dated.</param>
[MemoryPackable]
public sealed partial record CnsPositions(
    Table<PositionKey, Position> Open,
    Journal<PositionUpdate> Updates,
    Journal<PositionMark> Marks,
    Journal<Hold> Holds,
    Journal<FailMark> FailMarks
)
{
    public static readonly CnsPositions Empty = new(
        new(),
        Journal.Empty<PositionUpdate>(),
        Journal.Empty<PositionMark>(),
        Journal.Empty<Hold>(),
        Journal.Empty<FailMark>()
    );

    /// <summary>Returns every ledger's positions in a security, both outstanding and value-dated.</summary>
    public IEnumerable<(PositionKey Key, Position Value)> In(Isin isin) =>
        Open.From(PositionKey.FirstIn(isin)).TakeWhile(row => row.Key.Isin == isin);

    /// <summary>
    /// Returns the price at which the positions in a security and currency were last marked, or null if there are no
    /// such positions.
    /// </summary>
    public Price? MarkOf(Isin isin, Currency currency) =>
        Open.From(PositionKey.Outstanding(isin, currency, default))
            .Take(1)
            .Where(row => (row.Key.Isin, row.Key.Currency) == (isin, currency))
            .Select(row => (Price?)row.Value.Price)
            .FirstOrDefault();

    /// <summary>
    /// Returns the sort key for the order in which positions settle: the oldest first, then the smallest, and then the
    /// one with the lowest ledger code. The order is this house's own rule.
    /// </summary>
    public static (DateOnly, long, LedgerId) Seniority((PositionKey Key, Position Value) row) =>
        (row.Value.Since, Math.Abs(row.Value.Quantity), row.Key.Ledger);

    /// <summary>
    /// Returns the outstanding positions on one side of a security and currency, in order of <see cref="Seniority"/>.
    /// </summary>
    /// <param name="sign">1 for the positions to receive, or −1 for the positions to deliver.</param>
    public IEnumerable<(PositionKey Key, Position Value)> Queue(Isin isin, Currency currency, int sign) =>
        Open.From(PositionKey.Outstanding(isin, currency, default))
            .TakeWhile(row => row.Key.Isin == isin && row.Key.Currency == currency && row.Key.IsOutstanding)
            .Where(row => Math.Sign(row.Value.Quantity) == sign)
            .OrderBy(Seniority);

    /// <summary>
    /// Verifies that the changes since an earlier state sum to zero for each security, currency and value date, and
    /// throws <see cref="ImbalanceException"/> if they do not.
    /// </summary>
    internal void ProveBalanceSince(CnsPositions earlier) =>
        Balance.Prove(
            "Positions",
            earlier.Open,
            Open,
            key => new Netted(key.Isin, key.Currency, key.ValueDate),
            position => (Int128)position.Quantity
        );

    /// <summary>Identifies a group of positions that must sum to zero.</summary>
    private readonly record struct Netted(Isin Isin, Currency Currency, DateOnly ValueDate)
    {
        public override string ToString() =>
            $"{Isin} {Currency} {(ValueDate == default ? "outstanding" : ValueDate.Iso())}";
    }
}
