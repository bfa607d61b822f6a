using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin.Collateral;

/// <summary>One pool's requirement in one currency, against what covers it.</summary>
/// <param name="Collateral">After haircuts and concentration.</param>
/// <param name="Called">Earlier calls that are not yet paid.</param>
/// <param name="Call">What is left, once an excess in the pool's other currency has been set against it.</param>
[MemoryPackable]
public sealed partial record PoolCover(
    PartyId Member,
    Pool Pool,
    Money Requirement,
    Money Collateral,
    Money Called,
    Money Call
)
{
    /// <summary>What is over the requirement, and is not needed for a deficit in the pool's other currency.</summary>
    /// <param name="covers">All of the member's.</param>
    public Money Excess(IEnumerable<PoolCover> covers, SharedReferenceData sharedData)
    {
        var currency = Collateral.Currency;
        var lent = covers
            .Where(other => other.Pool == Pool && other.Collateral.Currency != currency)
            .Sum(other => Math.Max(sharedData.InCad(other.Requirement - other.Collateral), 0));
        return Money.Truncated(
            Math.Max((Collateral - Requirement).Amount - (lent / sharedData.CadPer(currency)), 0),
            currency
        );
    }

    /// <summary>
    /// Each margin pool that has a requirement, collateral or a call. No pool's excess covers another's deficit.
    /// </summary>
    internal static List<PoolCover> Of(DerivativesBook book, IEnumerable<PoolRequirement> requirements, DateOnly today)
    {
        var required = requirements.ToLookup(row => row.Member);
        var called = book.Payments.Open.Values().SelectMany(payment => payment.Calls).ToLookup(call => call.Member);
        return
        [
            .. book
                .Listing.Members.Values()
                .Where(member => !book.Defaults.Has(member.Id))
                .SelectMany(member => Of(book, member.Id, required[member.Id], called[member.Id], today))
                .Where(cover => cover.Pool.IsMargin()),
        ];
    }

    internal static IEnumerable<PoolCover> Of(
        DerivativesBook book,
        PartyId member,
        IEnumerable<PoolRequirement> requirements,
        IEnumerable<PoolRequirement> calls,
        DateOnly today
    )
    {
        var usd = book.SharedData.Get(Settings.CadPerUsd);
        var counted = Concentration
            .Counted(book, member, today)
            .Select(value => new PoolRequirement(member, value.Key.Pool, value.Value))
            .ToList();
        foreach (var pool in Enum.GetValues<Pool>())
        {
            var (inCad, inUsd) = (Gross(pool, Currency.CAD), Gross(pool, Currency.USD));
            PoolCover[] covers = [Net(inCad, inUsd.Call.Amount * usd), Net(inUsd, inCad.Call.Amount / usd)];
            foreach (
                var cover in covers.Where(cover =>
                    !(cover.Requirement.IsZero && cover.Collateral.IsZero && cover.Called.IsZero)
                )
            )
            {
                yield return cover;
            }
        }

        // Until it is netted, a call is negative where there is an excess.
        PoolCover Gross(Pool pool, Currency currency)
        {
            var (required, held, called) = (Sum(requirements), Sum(counted), Sum(calls));
            return new(member, pool, required, held, called, required - held - called);

            Money Sum(IEnumerable<PoolRequirement> rows) =>
                Money.Sum(
                    rows.Where(row => row.Pool == pool && row.Amount.Currency == currency).Select(row => row.Amount),
                    currency
                );
        }

        static PoolCover Net(PoolCover cover, decimal other) =>
            cover with
            {
                Call = Money.RoundedUp(Math.Max(cover.Call.Amount + Math.Min(other, 0), 0), cover.Call.Currency),
            };
    }
}
