using CdsFunctions.Domain.Securities.Settlement;
using CdsFunctions.Domain.Securities.Trades;

namespace CdsFunctions.Domain.Securities.Events;

public enum EffectKind : byte
{
    /// <summary>A holder of record is paid.</summary>
    Entitlement,
    HoldingConverted,
    PositionConverted,
    PositionAllotted,
    TradeAllotted,
    TradeConverted,
    TradeDeleted,
    CashTrade,
    DueBill,
    CnsClaim,
    TradeClaim,
    PledgeClaim,

    /// <summary>It will be paid when its trade settles.</summary>
    ClaimPending,
    ClaimLapsed,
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

/// <summary>A TFT trade that an event or a merger made, replaced or deleted.</summary>
/// <param name="Event">Zero for a merger.</param>
[MemoryPackable]
public sealed partial record TradeChange(int Event, PricedTrade? Before, PricedTrade? After)
{
    [MemoryPackIgnore]
    public PricedTrade Either => After ?? Before!;

    [MemoryPackIgnore]
    public EffectKind Kind =>
        After is null ? EffectKind.TradeDeleted
        : Before is not null ? EffectKind.TradeConverted
        : After.Trade.Terms.Quantity == 0 ? EffectKind.CashTrade
        : EffectKind.TradeAllotted;

    /// <summary>
    /// As the buyer and the seller see it. The amount is what each will be paid when the trade settles.
    /// </summary>
    public IEnumerable<EventEffect> Effects()
    {
        var (trade, amount) = Either;
        var converted = Before is null || After?.Trade.Terms.Quantity is null or 0 ? (TradeTerms?)null : trade.Terms;
        return [Side(trade.Terms.Buyer, trade.Terms.Seller, 1), Side(trade.Terms.Seller, trade.Terms.Buyer, -1)];

        EventEffect Side(LedgerId ledger, LedgerId other, int sign) =>
            new(
                Event,
                Kind,
                ledger,
                sign * (Before ?? After!).Trade.Terms.Quantity,
                converted?.Isin,
                sign * (converted?.Quantity ?? 0),
                sign > 0 ? -amount : amount,
                trade.Id,
                trade.Terms.Conditions.ValueDate,
                other
            );
    }
}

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

    public IEnumerable<(Stamp Stamp, EventEffect Item)> EffectsOn(DateOnly date) =>
        Merge(Effects.On(date), Trades.On(date));

    public IEnumerable<(Stamp Stamp, EventEffect Item)> EffectsSince(EventRegister earlier) =>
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

    private static IEnumerable<(Stamp, EventEffect)> Merge(
        IEnumerable<(Stamp Stamp, EventEffect Item)> effects,
        IEnumerable<(Stamp Stamp, TradeChange Item)> trades
    ) =>
        effects.Concat(
            trades
                .Where(row => row.Item.Event > 0)
                .SelectMany(row => row.Item.Effects(), (row, effect) => (row.Stamp, effect))
        );
}
