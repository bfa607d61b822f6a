namespace CdsFunctions.Domain.Derivatives.Positions;

public enum Side : byte
{
    Long,
    Short,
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
/// The sum of signed quantity × price: the previous settlement price for what was carried or transferred,
/// and the trade price for what was traded today. A position closed out today keeps it until the calculation.
/// </param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Holding(Contracts Contracts, decimal Basis)
{
    public bool IsEmpty => Contracts.IsEmpty && Basis == 0;
}

/// <summary>Every account's contracts, and how they stood after each calculation.</summary>
[MemoryPackable]
public sealed partial record OpenInterest(
    Table<AccountSeries, Holding> Open,
    Table<DateOnly, Table<AccountSeries, Holding>> AtClose
)
{
    public static readonly OpenInterest Empty = new(new(), new());

    public IEnumerable<(AccountSeries Key, Holding Value)> Of(AccountId account) =>
        Open.From(new(account, new(""))).TakeWhile(row => row.Key.Account == account);

    internal OpenInterest Close(DateOnly date) => this with { AtClose = AtClose.With(date, Open) };

    internal void ProveBalanceSince(OpenInterest earlier)
    {
        Balance.Prove("Longs and shorts", earlier.Open, Open, key => key.Series, holding => holding.Contracts.Net);
        Balance.Prove("Unsettled gains and losses", earlier.Open, Open, key => key.Series, holding => holding.Basis);
    }
}
