namespace CdsFunctions.Domain.Derivatives.Positions;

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
