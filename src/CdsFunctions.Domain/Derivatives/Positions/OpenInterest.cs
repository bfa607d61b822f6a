namespace CdsFunctions.Domain.Derivatives.Positions;

public enum Side : byte
{
    Long,
    Short,
}

public static class Sides
{
    public static Side Opposite(this Side side) => side == Side.Long ? Side.Short : Side.Long;
}

/// <summary>Long and short contracts. In the balance account either may be negative.</summary>
public readonly record struct Contracts(long Longs, long Shorts)
{
    public long Net => Longs - Shorts;

    public bool IsEmpty => Longs == 0 && Shorts == 0;

    public static Contracts Of(Side side, long quantity) => side == Side.Long ? new(quantity, 0) : new(0, quantity);

    public static Contracts operator +(Contracts left, Contracts right) =>
        new(left.Longs + right.Longs, left.Shorts + right.Shorts);

    public static Contracts operator -(Contracts left, Contracts right) =>
        new(left.Longs - right.Longs, left.Shorts - right.Shorts);

    public static Contracts operator -(Contracts contracts) => default(Contracts) - contracts;

    /// <summary>Long if the net is positive, and otherwise short.</summary>
    public static Contracts OfNet(long net) => new(Math.Max(net, 0), Math.Max(-net, 0));

    public long On(Side side) => side == Side.Long ? Longs : Shorts;

    /// <summary>Takes the same quantity off both sides.</summary>
    public Contracts Close(long quantity) => new(Longs - quantity, Shorts - quantity);

    public Contracts Netted() => Close(Math.Min(Longs, Shorts));
}

[MemoryPackable]
public readonly partial record struct AccountSeries(AccountId Account, SeriesId Series) : IComparable<AccountSeries>
{
    public int CompareTo(AccountSeries other) =>
        Account.CompareTo(other.Account) is var order and not 0 ? order : Series.CompareTo(other.Series);
}

/// <param name="Basis">
/// The sum of signed quantity × price that is still to be settled: the trade price for what was traded today and, for a
/// future, the previous settlement price for what was carried. A position closed out today keeps it until the
/// calculation.
/// </param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Holding(Contracts Contracts, decimal Basis)
{
    public bool IsEmpty => Contracts.IsEmpty && Basis == 0;
}

public enum ActivityKind : byte
{
    Trade,

    /// <summary>A trade taken back, to be booked again as corrected.</summary>
    Reversal,
    Correction,
    Close,
    Reopen,
    TransferOut,
    TransferIn,
    Offset,

    /// <summary>The calculation set the book to what was declared.</summary>
    Declaration,
    Exercise,
    Tender,
    Assignment,

    /// <summary>The future that an option became.</summary>
    Conversion,
    Expiry,
    Porting,
    CloseOut,
}

/// <param name="Quantity">Bought less sold.</param>
/// <param name="Change">What it did to the long and the short.</param>
/// <param name="Reference">The trade's id, or the other account.</param>
[MemoryPackable]
public sealed partial record PositionActivity(
    AccountSeries Key,
    ActivityKind Kind,
    long Quantity,
    Price? Price,
    Contracts Change,
    string? Reference
);

/// <summary>Long contracts of a deliverable future that were opened together.</summary>
/// <param name="Order">Orders the lots of one date.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Lot(DateOnly Opened, long Order, long Quantity);

/// <summary>Every account's contracts, and all that has changed them.</summary>
/// <param name="Lots">Oldest first. They add up to the long.</param>
[MemoryPackable]
public sealed partial record OpenInterest(
    Table<AccountSeries, Holding> Open,
    Table<AccountSeries, Lot[]> Lots,
    Journal<PositionActivity> Activity
)
{
    public static readonly OpenInterest Empty = new(new(), new(), Journal.Empty<PositionActivity>());

    public IEnumerable<(AccountSeries Key, Holding Value)> Of(AccountId account) =>
        Open.From(new(account, new(""))).TakeWhile(row => row.Key.Account == account);

    internal void ProveBalanceSince(OpenInterest earlier)
    {
        Balance.Prove("Longs and shorts", earlier.Open, Open, key => key.Series, holding => holding.Contracts.Net);
        Balance.Prove("Unsettled gains and losses", earlier.Open, Open, key => key.Series, holding => holding.Basis);
    }
}
