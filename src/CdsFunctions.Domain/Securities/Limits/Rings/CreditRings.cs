using CdsFunctions.Domain.Securities.Reference;

namespace CdsFunctions.Domain.Securities.Limits.Rings;

[Flags]
public enum ReceiverPools : byte
{
    None = 0,
    Cad = 1,
    Usd = 2,
    Both = Cad | Usd,
}

/// <summary>What the operator records of a participant that has a category.</summary>
/// <param name="Cap">In CAD, with the part that is in USD included.</param>
/// <param name="Rating">The lowest of the three agencies'.</param>
/// <param name="RingAgrees">To its keeping a cap in spite of its rating.</param>
/// <param name="Exposure">A lender's average maximum exposure, until a quarter has measured it.</param>
/// <param name="FamilyShare">Its weight in its family's initial ACV and sector limits.</param>
[MemoryPackable]
public sealed partial record RingTerms(
    PartyId Participant,
    DateOnly? Joined,
    decimal Cap,
    decimal CapUsd,
    Rating? Rating,
    ShortTermRating? ShortTerm,
    bool RingAgrees,
    ReceiverPools Pools,
    decimal Exposure,
    decimal? FamilyShare
);

[MemoryPackable]
public sealed partial record FamilyLimit(string Group, string Sector, decimal Limit);

/// <summary>What the rules make of one participant.</summary>
/// <param name="OwnAcv">Before its family shares it.</param>
[MemoryPackable]
public sealed partial record RingPlace(
    PartyId Participant,
    Category Category,
    decimal CapCad,
    decimal CapUsd,
    decimal Pool,
    decimal UsdPool,
    decimal Special,
    decimal Factor,
    decimal OwnAcv,
    decimal InitialAcv = 0
)
{
    public decimal RequiredIn(Fund fund) =>
        fund == Fund.Pool ? Pool
        : fund == Fund.UsdPool ? UsdPool
        : Special;
}

/// <summary>The pools and rings, and the caps and initial ACV that they give each ledger.</summary>
/// <param name="Limits">For the ledgers of participants that have a category.</param>
/// <param name="IsOutdated">Something that the places depend on has changed since they were worked out.</param>
[MemoryPackable]
public sealed partial record CreditRings(
    Table<PartyId, RingTerms> Terms,
    Table<NamePair, FamilyLimit> FamilyLimits,
    Table<PartyId, CapChanges> Changes,
    LenderExposure Lenders,
    Table<PartyId, RingPlace> Places,
    Table<LedgerId, Ledger> Limits,
    Table<SectorKey, SectorLimit> SectorLimits,
    bool IsOutdated
)
{
    public static readonly CreditRings Empty = new(
        new(),
        new(),
        new(),
        LenderExposure.Empty,
        new(),
        new(),
        new(),
        false
    );

    public static RuleResult<SecuritiesBook> SetTerms(SecuritiesBook book, Instruction<RingTerms> file)
    {
        var today = book.BusinessDate(file.At);
        return file.Fold(book, (current, row) =>
        {
            var terms = row with { Joined = row.Joined ?? current.Rings.Terms.Find(row.Participant)?.Joined ?? today };
            return book.Register.Participants.Find(row.Participant)?.Category is not { } category
                    ? Refused.UnknownParticipant.At(
                        "participant",
                        $"There is no participant {row.Participant} with a category."
                    )
                : TooHigh(book.SharedData, category, terms, today) is { } refusal ? refusal
                : current with
                {
                    Rings = current.Rings.Outdated() with { Terms = current.Rings.Terms.With(row.Participant, terms) },
                };
        });
    }

    public static RuleResult<SecuritiesBook> SetFamilyLimits(SecuritiesBook book, Instruction<FamilyLimit> file)
    {
        var validation = file.Validate(limit =>
            book.Register.Participants.Values().Any(participant => participant.Group == limit.Group)
                ? null
                : Refused.UnknownParticipant.At("group", $"No participant is in the group {limit.Group}.")
        );
        return validation.ToResult(
            book with
            {
                Rings = book.Rings.Outdated() with
                {
                    FamilyLimits = book.Rings.FamilyLimits.WithAll(validation.Accepted, limit =>
                        new(limit.Group, limit.Sector)
                    ),
                },
            }
        );
    }

    /// <summary>A participant with no category has simply what <c>ledgers</c> gives.</summary>
    public Ledger LimitsOf(Ledger ledger) => Limits.Find(ledger.Id) ?? ledger;

    /// <summary>Converts a cap in USD to CAD, rounding up.</summary>
    internal static decimal InCad(SharedReferenceData sharedData, decimal usd) =>
        Money.RoundedUp(sharedData.InCad(Money.Exactly(usd, Currency.USD)), Currency.CAD).Amount;

    /// <summary>With none recorded, its cap is its ledgers' caps, and it is unrated.</summary>
    internal static RingTerms TermsOf(SecuritiesBook book, PartyId participant)
    {
        var ledgers = book.Register.LedgersOf(participant).Select(ledger => book.Register.Ledgers[ledger]).ToList();
        var usd = ledgers.Sum(ledger => ledger.CapUsd);
        return book.Rings.Terms.Find(participant)
            ?? new(
                participant,
                null,
                ledgers.Sum(ledger => ledger.CapCad) + InCad(book.SharedData, usd),
                usd,
                null,
                null,
                false,
                ReceiverPools.Both,
                0,
                null
            );
    }

    internal static Refusal? TooHigh(SharedReferenceData sharedData, Category category, RingTerms terms, DateOnly today)
    {
        var isAgent = category == Category.SettlementAgent;
        var most = Money.Truncated(
            sharedData.Get(RiskSettings.AgentCap) / (terms.Joined?.AddYears(1) > today ? 2 : 1),
            Currency.CAD
        );
        var mostInUsd = Money.Truncated(
            terms.Cap * (isAgent ? sharedData.Get(RiskSettings.AgentUsdShare) : 1),
            Currency.CAD
        );
        return isAgent && terms.Cap > most.Amount
                ? Refused.CapTooHigh.At("cap", $"{terms.Participant} may elect up to {most}.")
            : InCad(sharedData, terms.CapUsd) > mostInUsd.Amount
                ? Refused.CapTooHigh.At("cap_usd", $"Up to {mostInUsd} of that cap may be in USD.")
            : null;
    }

    internal CreditRings Outdated() => this with { IsOutdated = true };
}
