using CdsFunctions.Domain.Securities.Positions.Marks;

namespace CdsFunctions.Domain.Securities.Positions;

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PositionUpdate(
    PositionKey Key,
    Activity Activity,
    long Change,
    long Balance,
    Price Price,
    int Event
);

/// <summary>The mark on one position, with the figures that it comes from.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PositionMark(PositionKey Key, long Quantity, Price From, Price To, Money Amount);

/// <summary>Each ledger's obligations against the house, and every change to them.</summary>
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

    public IEnumerable<(PositionKey Key, Position Value)> In(Isin isin) =>
        Open.From(PositionKey.FirstIn(isin)).TakeWhile(row => row.Key.Isin == isin);

    /// <summary>The price at which a security's positions in a currency are carried, if it has any.</summary>
    public Price? MarkOf(Isin isin, Currency currency) =>
        Open.From(PositionKey.Outstanding(isin, currency, default))
            .Take(1)
            .Where(row => (row.Key.Isin, row.Key.Currency) == (isin, currency))
            .Select(row => (Price?)row.Value.Price)
            .FirstOrDefault();

    /// <summary>The order in which positions are served: the oldest first, then the smaller, then the lower ledger code.</summary>
    public static (DateOnly, long, LedgerId) Seniority((PositionKey Key, Position Value) row) =>
        (row.Value.Since, Math.Abs(row.Value.Quantity), row.Key.Ledger);

    /// <summary>The outstanding positions on one side, by seniority.</summary>
    public IEnumerable<(PositionKey Key, Position Value)> Queue(Isin isin, Currency currency, int sign) =>
        Open.From(PositionKey.Outstanding(isin, currency, default))
            .TakeWhile(row => row.Key.Isin == isin && row.Key.Currency == currency && row.Key.IsOutstanding)
            .Where(row => Math.Sign(row.Value.Quantity) == sign)
            .OrderBy(Seniority);

    internal void ProveBalanceSince(CnsPositions earlier) =>
        Balance.Prove(
            "Positions",
            earlier.Open,
            Open,
            key => new Netted(key.Isin, key.Currency, key.ValueDate),
            position => (Int128)position.Quantity
        );

    /// <summary>The positions that sum to zero.</summary>
    private readonly record struct Netted(Isin Isin, Currency Currency, DateOnly ValueDate)
    {
        public override string ToString() =>
            $"{Isin} {Currency} {(ValueDate == default ? "outstanding" : ValueDate.Iso())}";
    }
}
