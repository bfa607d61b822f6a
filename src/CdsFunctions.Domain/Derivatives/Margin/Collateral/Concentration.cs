using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin.Collateral;

/// <summary>The most of a pool's collateral, by value after haircuts, that may be in one class of security.</summary>
[MemoryPackable]
public sealed partial record ConcentrationLimit(string Sector, decimal Share);

[MemoryPackable]
public readonly partial record struct PoolSector(PartyId Member, Pool Pool, string Sector) : IComparable<PoolSector>
{
    public int CompareTo(PoolSector other) =>
        (Member, Pool).CompareTo((other.Member, other.Pool)) is var order and not 0
            ? order
            : string.CompareOrdinal(Sector, other.Sector);
}

/// <summary>
/// A member is given notice of a pool that is over a limit. If it is not corrected in time, the excess stops counting.
/// </summary>
public static class Concentration
{
    public static RuleResult<DerivativesBook> SetLimits(DerivativesBook book, Instruction<ConcentrationLimit> file)
    {
        var validation = file.Validate(_ => null);
        return validation.ToResult(
            book with
            {
                Collateral = book.Collateral with
                {
                    Limits = book.Collateral.Limits.WithAll(validation.Accepted, limit => new(limit.Sector)),
                },
            }
        );
    }

    /// <summary>
    /// What each of a member's pooled holdings counts for. A class under enforcement is scaled down to its limit.
    /// </summary>
    public static IEnumerable<CollateralValue> Counted(DerivativesBook book, PartyId member, DateOnly today)
    {
        var values = CollateralAccounts.Pooled(book, member, today);
        var enforced = Over(book, values)
            .Where(breach => book.Collateral.Breaches.Find(breach.Key))
            .ToDictionary(breach => breach.Key);
        return values.Select(value =>
            value.Sector is { } sector && enforced.TryGetValue(new(member, value.Key.Pool, sector), out var breach)
                ? value with
                {
                    Value = Money.Truncated(value.Value.Amount * breach.Allowed / breach.Held, value.Value.Currency),
                }
                : value
        );
    }

    internal static StepOutcome<DerivativesBook> GiveNotice(DerivativesBook book, PostingContext context)
    {
        var breaches = Over(book, context.Date);
        var due = book.SharedData.Get(DerivativesSettings.ConcentrationDue).Iso();
        var notices = breaches.Select(breach =>
            breach.Notice(
                book.Collateral.Breaches.Find(breach.Key)
                    ? "The excess still does not count."
                    : $"Correct it before {due}, or the excess will stop counting."
            )
        );
        return new(
            Record(book.Notify(context, notices), breaches, key => book.Collateral.Breaches.Find(key)),
            $"Gave {Wording.Count(breaches.Count, "notice")} of concentration."
        );
    }

    internal static StepOutcome<DerivativesBook> Enforce(DerivativesBook book, PostingContext context)
    {
        var standing = Over(book, context.Date).FindAll(breach => book.Collateral.Breaches.Contains(breach.Key));
        var notices = standing
            .Where(breach => !book.Collateral.Breaches.Find(breach.Key))
            .Select(breach => breach.Notice("It was not corrected, so the excess no longer counts."))
            .ToList();
        return new(
            Record(book.Notify(context, notices), standing, _ => true),
            $"Enforced {Wording.Count(standing.Count, "limit")} of concentration.",
            notices.ConvertAll(notice => notice.Text)
        );
    }

    private static DerivativesBook Record(
        DerivativesBook book,
        List<Breach> breaches,
        Func<PoolSector, bool> isEnforced
    )
    {
        var table = new Table<PoolSector, bool>().Edit();
        breaches.ForEach(breach => table.Set(breach.Key, isEnforced(breach.Key)));
        return book with { Collateral = book.Collateral with { Breaches = table.ToTable() } };
    }

    private static List<Breach> Over(DerivativesBook book, DateOnly today) =>
        [
            .. book
                .Listing.Members.Values()
                .SelectMany(member => Over(book, CollateralAccounts.Pooled(book, member.Id, today))),
        ];

    private static IEnumerable<Breach> Over(DerivativesBook book, List<CollateralValue> values) =>
        from pool in values.GroupBy(value => (value.Key.Member, value.Key.Pool))
        let total = pool.Sum(value => book.SharedData.InCad(value.Value))
        from sector in pool.Where(value => value.Sector is not null).GroupBy(value => value.Sector!)
        let breach = new Breach(
            new(pool.Key.Member, pool.Key.Pool, sector.Key),
            sector.Sum(value => book.SharedData.InCad(value.Value)),
            total * (book.Collateral.Limits.Find(new(sector.Key))?.Share ?? 1)
        )
        where breach.Held > breach.Allowed
        select breach;

    private sealed record Breach(PoolSector Key, decimal Held, decimal Allowed)
    {
        public MemberNotice Notice(string consequence) =>
            new(
                Key.Member,
                NoticeKind.Concentration,
                $"{Key.Member}'s {Key.Pool.Text()} pool holds {Money.Truncated(Held, Currency.CAD)} of {Key.Sector}, "
                    + $"against a limit of {Money.Truncated(Allowed, Currency.CAD)}. {consequence}"
            );
    }
}
