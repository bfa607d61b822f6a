using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Derivatives.ClearingFund;

/// <summary>The terms that members must have notice of.</summary>
/// <param name="Bases">For futures, options, OTC and fixed income.</param>
[MemoryPackable]
public sealed partial record FundRule(decimal Multiple, decimal[] Bases, DateOnly From)
{
    public decimal BaseOf(Member member) =>
        Bases.Where((_, market) => member.Clears.HasFlag((Markets)(1 << market))).Sum();

    public bool IsLike(FundRule other) => Multiple == other.Multiple && Bases.SequenceEqual(other.Bases);
}

/// <param name="Margin">Its initial margin, summed over the days that were looked back on.</param>
/// <param name="Share">Of the fund, before its base deposit is taken into account.</param>
/// <param name="Liquidity">Its share of the supplemental liquidity fund.</param>
[MemoryPackable]
public sealed partial record MemberDeposit(
    PartyId Member,
    decimal Margin,
    decimal Base,
    decimal Share,
    decimal Liquidity
)
{
    [MemoryPackIgnore]
    public decimal Required => Math.Max(Base, Share);
}

/// <summary>A monthly statement's line, with what the member then had on deposit.</summary>
[MemoryPackable]
public sealed partial record FundStatement(
    MemberDeposit Deposit,
    decimal Fund,
    decimal Held,
    decimal HeldForLiquidity,
    Moment Due,
    CollateralMix Mix
);

/// <param name="DaysLeft">Until it is repaid, once it has no open item.</param>
[MemoryPackable]
public sealed partial record Leaver(PartyId Member, DateOnly Notice, int? DaysLeft = null, DateOnly? Repaid = null);

/// <summary>
/// The members' clearing fund, sized on the first business day of each month and raised within it if stress outgrows
/// it.
/// </summary>
/// <param name="Size">Null until it has first been sized.</param>
/// <param name="Coming">A change of rule of which notice is running.</param>
[MemoryPackable]
public sealed partial record ClearingFundRegister(
    Table<DateOnly, Page<StressDay>> Days,
    decimal? Size,
    Table<PartyId, MemberDeposit> Deposits,
    FundRule? Rule,
    FundRule? Coming,
    Table<PartyId, Leaver> Leavers,
    Journal<FundStatement> Statements
)
{
    public static readonly ClearingFundRegister Empty = new(
        new(),
        null,
        new(),
        null,
        null,
        new(),
        Journal.Empty<FundStatement>()
    );

    /// <summary>
    /// What a member must keep in the two funds. One that has joined since they were sized owes its base deposit.
    /// </summary>
    public static PoolRequirement[] RequiredOf(DerivativesBook book, PartyId id)
    {
        var (fund, member) = (book.Fund, book.Listing.Members[id]);
        return fund.Size is null || !Contributes(book, member)
            ? []
            :
            [
                new(id, Pool.ClearingFund, Money.Cad(fund.Deposits.Find(id)?.Required ?? fund.Rule!.BaseOf(member))),
                new(id, Pool.LiquidityFund, Money.Cad(fund.Deposits.Find(id)?.Liquidity ?? 0)),
            ];
    }

    /// <summary>In CAD, after haircuts.</summary>
    public static decimal HeldBy(DerivativesBook book, PartyId member, Pool pool, DateOnly today) =>
        Money
            .Truncated(
                Concentration
                    .Counted(book, member, today)
                    .Where(value => value.Key.Pool == pool)
                    .Sum(value => book.SharedData.InCad(value.Value)),
                Currency.CAD
            )
            .Amount;

    internal static bool Contributes(DerivativesBook book, Member member) =>
        !member.Limited && !book.Defaults.Has(member.Id) && book.Fund.Leavers.Find(member.Id)?.Repaid is null;
}
