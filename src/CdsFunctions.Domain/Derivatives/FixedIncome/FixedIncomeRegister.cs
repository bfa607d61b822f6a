namespace CdsFunctions.Domain.Derivatives.FixedIncome;

[MemoryPackable]
public readonly partial record struct NettedKey(PartyId Member, Isin Isin, long Cycle) : IComparable<NettedKey>
{
    public int CompareTo(NettedKey other) => (Member, Isin, Cycle).CompareTo((other.Member, other.Isin, other.Cycle));
}

[MemoryPackable]
public readonly partial record struct AccountBond(AccountId Account, Isin Isin) : IComparable<AccountBond>
{
    public int CompareTo(AccountBond other) => (Account, Isin).CompareTo((other.Account, other.Isin));
}

/// <summary>Repos and cash trades, from novation until their last legs settle.</summary>
/// <param name="Waiting">The trades that have a leg on a date that has not been netted yet.</param>
/// <param name="Netted">
/// The legs that have been netted and have not settled. Each member's add up to its instruction at the depository.
/// </param>
/// <param name="Unsettled">The quantity of all an account's legs that have not settled, netted or not.</param>
/// <param name="Nettings">Each leg as it is netted, under the date on which it is to settle.</param>
/// <param name="Settled">Each day's add up to what moved that day.</param>
/// <param name="Conversions">The repos that have become running.</param>
/// <param name="Heard">The number of the depository's last report of settlements.</param>
[MemoryPackable]
public sealed partial record FixedIncomeRegister(
    Tickets Tickets,
    Table<long, Deal> Open,
    Table<JournalKey, bool> Waiting,
    Table<NettedKey, Page<Leg[]>> Netted,
    Table<AccountBond, long> Unsettled,
    Variation Variation,
    Journal<Deal> Novated,
    Journal<Leg> Nettings,
    Journal<Leg> Settled,
    Journal<Contract> Conversions,
    long Cycles,
    long Heard
)
{
    public static readonly FixedIncomeRegister Empty = new(
        Tickets.Empty,
        new(),
        new(),
        new(),
        new(),
        Variation.Empty,
        Journal.Empty<Deal>(),
        Journal.Empty<Leg>(),
        Journal.Empty<Leg>(),
        Journal.Empty<Contract>(),
        0,
        0
    );

    public IEnumerable<Contract> Contracts() =>
        Open.Values().SelectMany(deal => deal.Sides()).Where(contract => contract.Stage != Stage.Closed);

    public IEnumerable<Leg> NettedLegs() => Netted.Values().SelectMany(legs => legs.Value);

    /// <summary>The legs up to a date that no cycle has taken yet.</summary>
    public IEnumerable<Leg> WaitingLegs(DateOnly last) =>
        from row in Waiting.Rows().TakeWhile(row => row.Key.Date <= last)
        from contract in Open[row.Key.Number].Sides()
        from leg in contract.Legs()
        where leg.Date == row.Key.Date
        select leg;

    public IEnumerable<(AccountBond Key, long Value)> UnsettledOf(PartyId member) =>
        Unsettled.From(new(new(member, ""), default)).TakeWhile(row => row.Key.Account.Member == member);

    /// <summary>The securities in which a member has anything open.</summary>
    public IEnumerable<Isin> BondsOf(PartyId member) =>
        Contracts()
            .Where(contract => contract.Account.Member == member)
            .Select(contract => contract.Deal.Terms.Isin)
            .Union(
                Netted
                    .From(new(member, default, 0))
                    .TakeWhile(row => row.Key.Member == member)
                    .Select(row => row.Key.Isin)
            );

    internal FixedIncomeRegister With(List<Deal> deals, PostingContext context)
    {
        var legs = deals.SelectMany(deal => deal.Sides()).SelectMany(contract => contract.Legs()).ToList();
        var waiting = Waiting.Edit();
        legs.ForEach(leg => waiting.Set(new(leg.Date, leg.Deal), true));
        return Owing(legs, 1) with
        {
            Open = Open.WithAll(deals, deal => deal.Number),
            Waiting = waiting.ToTable(),
            Novated = Novated.Append(context, deals),
        };
    }

    internal FixedIncomeRegister Owing(IEnumerable<Leg> legs, int sign)
    {
        var unsettled = Unsettled.Edit();
        foreach (
            var (key, change) in legs.AggregateBy(
                leg => new AccountBond(leg.Account, leg.Isin),
                0L,
                (sum, leg) => sum + leg.Quantity
            )
        )
        {
            var quantity = Unsettled.Find(key) + (sign * change);
            unsettled.SetUnless(quantity == 0, key, quantity);
        }

        return this with
        {
            Unsettled = unsettled.ToTable(),
        };
    }

    internal void ProveBalanceSince(FixedIncomeRegister earlier) =>
        Balance.Prove("Fixed-income obligations", earlier.Unsettled, Unsettled, key => key.Isin, quantity => quantity);
}
