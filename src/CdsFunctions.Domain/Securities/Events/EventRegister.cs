namespace CdsFunctions.Domain.Securities.Events;

public enum EffectKind : byte
{
    /// <summary>A holder of record is paid.</summary>
    Entitlement = 0,
    HoldingConverted = 1,
    PositionConverted = 2,
    PositionAllotted = 3,
    TradeAllotted = 4,
    TradeConverted = 5,
    TradeDeleted = 6,
    CashTrade = 7,
    DueBill = 8,
    CnsClaim = 9,
    TradeClaim = 10,
    PledgeClaim = 11,

    /// <summary>It will be paid when its trade settles.</summary>
    ClaimPending = 12,
    ClaimLapsed = 13,
}

/// <summary>One thing that an event did to one ledger. Figures are to the ledger, and may be negative.</summary>
/// <param name="Quantity">Of the event's own security.</param>
/// <param name="Reference">The trade, pledge, account or option.</param>
[MemoryPackable]
public sealed partial record EventEffect(
    int Event,
    EffectKind Kind,
    LedgerId Ledger,
    long Quantity,
    Isin? NewIsin,
    long NewQuantity,
    Money? Amount,
    string? Reference = null,
    DateOnly? ValueDate = null,
    LedgerId? Other = null
);

/// <summary>Every event, and all that each has done.</summary>
/// <param name="Open">Those that have something still to do.</param>
/// <param name="Retiring">
/// The mandatory event of each security that has one. It converts whatever arrives later, for good.
/// </param>
[MemoryPackable]
public sealed partial record EventRegister(
    Table<int, CorporateEvent> All,
    Table<EventId, int> Numbers,
    Table<int, bool> Open,
    Table<Isin, int> Retiring,
    Table<ChoiceKey, Choice[]> Choices,
    Table<ClaimKey, PendingClaim> Claims,
    Table<FractionKey, decimal> Fractions,
    Journal<EventEffect> Effects,
    Journal<TradeChange> Trades
)
{
    public static readonly EventRegister Empty = new(
        new(),
        new(),
        new(),
        new(),
        new(),
        new(),
        new(),
        Journal.Empty<EventEffect>(),
        Journal.Empty<TradeChange>()
    );

    public CorporateEvent? Find(EventId id) => Numbers.TryGet(id, out var number) ? All[number] : null;

    public string? NameOf(int number) => number == 0 ? null : All[number].Terms.Id.Text;

    public IEnumerable<CorporateEvent> Unfinished() => Open.Rows().Select(row => All[row.Key]);

    /// <summary>
    /// The securities that are netted and marked but do not settle in CNS, because an event is running.
    /// </summary>
    public HashSet<Isin> Restricted(DateOnly today) =>
        [
            .. Unfinished()
                .Where(open => open.Type.Family != Family.Distribution && open.Terms.Payment <= today)
                .Select(open => open.Terms.Isin),
        ];

    public IEnumerable<(PostingContext Context, EventEffect Item)> EffectsOn(DateOnly date) =>
        Merge(Effects.On(date), Trades.On(date));

    public IEnumerable<(PostingContext Context, EventEffect Item)> EffectsSince(EventRegister earlier) =>
        Merge(Effects.Since(earlier.Effects), Trades.Since(earlier.Trades));

    internal EventRegister With(IReadOnlyCollection<CorporateEvent> events)
    {
        var (numbers, open, retiring) = (Numbers.Edit(), Open.Edit(), Retiring.Edit());
        foreach (
            var earlier in events
                .Select(changed => All.Find(changed.Number))
                .Where(earlier => earlier is { Type.Family: Family.Mandatory, Stage: not EventStage.Cancelled })
        )
        {
            retiring.Remove(earlier!.Terms.Isin);
        }

        foreach (var changed in events)
        {
            numbers.Set(changed.Terms.Id, changed.Number);
            open.SetUnless(changed.Stage >= EventStage.Finished, changed.Number, true);
            if (changed is { Type.Family: Family.Mandatory, Stage: not EventStage.Cancelled })
            {
                retiring.Set(changed.Terms.Isin, changed.Number);
            }
        }

        return this with
        {
            All = All.WithAll(events, changed => changed.Number),
            Numbers = numbers.ToTable(),
            Open = open.ToTable(),
            Retiring = retiring.ToTable(),
        };
    }

    private static IEnumerable<(PostingContext, EventEffect)> Merge(
        IEnumerable<(PostingContext Context, EventEffect Item)> effects,
        IEnumerable<(PostingContext Context, TradeChange Item)> trades
    ) =>
        effects.Concat(
            trades
                .Where(row => row.Item.Event > 0)
                .SelectMany(row => row.Item.Effects(), (row, effect) => (row.Context, effect))
        );
}
