using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin;

public enum MarginRunKind : byte
{
    Overnight = 0,
    Morning = 1,
    Afternoon = 2,
    Projected = 3,
    Evening = 4,

    /// <summary>A call for the clearing fund or the liquidity fund.</summary>
    Fund = 5,
}

[MemoryPackable]
public sealed partial record PoolRequirement(PartyId Member, Pool Pool, Money Amount)
{
    internal static PoolRequirement[] Of(IEnumerable<MarginRequirement> requirements) =>
        [
            .. requirements
                .AggregateBy(
                    row => (row.RiskAccount.Account.Member, row.Pool, row.Margin.Currency),
                    0m,
                    (sum, row) => sum + row.Margin.Amount
                )
                .Select(total => new PoolRequirement(
                    total.Key.Member,
                    total.Key.Pool,
                    Money.Exactly(total.Value, total.Key.Currency)
                )),
        ];
}

/// <summary>What one run found in one pool and currency.</summary>
/// <param name="Payment">The payment that carries its call, if it made one.</param>
[MemoryPackable]
public sealed partial record RunLine(MarginRunKind Run, PoolCover Cover, long? Payment = null, Moment? Due = null);

[MemoryPackable]
public sealed partial record CurrentRequirements(DateOnly Date, Page<PoolRequirement[]> Pools);

/// <param name="Arrays">Each calculation's value of each series.</param>
/// <param name="Requirements">Each calculation's margin on each risk account.</param>
/// <param name="Current">What the last intraday run found, until anything that it depends on changes.</param>
[MemoryPackable]
public sealed partial record MarginRecord(
    Journal<RiskArray> Arrays,
    Journal<MarginRequirement> Requirements,
    Journal<RunLine> Runs,
    CurrentRequirements? Current
)
{
    public static readonly MarginRecord Empty = new(
        Journal.Empty<RiskArray>(),
        Journal.Empty<MarginRequirement>(),
        Journal.Empty<RunLine>(),
        null
    );

    internal MarginRecord Outdated() => this with { Current = null };

    internal MarginRecord With(PostingContext context, IEnumerable<RunLine> lines) =>
        this with
        {
            Runs = Runs.Append(context, lines),
        };
}
