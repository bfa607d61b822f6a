using CdsFunctions.Domain.Securities.Events;
using CdsFunctions.Domain.Shared.Terms;
using static CdsFunctions.Formats.Reports.SecuritiesReporting;

namespace CdsFunctions.Formats.Reports;

/// <summary>One thing that an event did, or would do, to one ledger.</summary>
public sealed record EffectRow(PostingContext Context, EventEffect Effect, CorporateEvent Event)
{
    public static IEnumerable<EffectRow> Of(
        SecuritiesBook book,
        IEnumerable<(PostingContext Context, EventEffect Item)> effects
    ) =>
        effects
            .Select(row => new EffectRow(row.Context, row.Item, book.Events.All[row.Item.Event]))
            .OrderBy(row => row.Event.Terms.Code, StringComparer.Ordinal)
            .ThenBy(row => row.Event.Terms.Id);
}

public static class EventReports
{
    private static readonly EffectKind[] Converting =
    [
        EffectKind.PositionConverted,
        EffectKind.PositionAllotted,
        EffectKind.TradeConverted,
        EffectKind.TradeDeleted,
        EffectKind.CashTrade,
    ];
    private static readonly EffectKind[] Claiming =
    [
        EffectKind.CnsClaim,
        EffectKind.TradeClaim,
        EffectKind.PledgeClaim,
    ];

    private static readonly Layout<CorporateEvent> EventColumns = new()
    {
        { "event_type", announced => announced.Terms.Code },
        { "event_id", announced => announced.Terms.Id.Text },
        { "isin", announced => announced.Terms.Isin },
    };

    /// <summary>Shared by the reports and the preview.</summary>
    public static readonly Layout<EffectRow> Effects = new()
    {
        { "ledger", row => row.Effect.Ledger },
        { EventColumns, row => row.Event },
        { "effect", row => Cell.Word(row.Effect.Kind) },
        { "sub_type", row => Claiming.Contains(row.Effect.Kind) ? LedgerEntry.ClaimSubType : null },
        { "quantity", row => row.Effect.Quantity },
        { "new_isin", row => row.Effect.NewIsin?.ToString() },
        { "new_quantity", row => row.Effect.NewIsin is null ? null : (long?)row.Effect.NewQuantity },
        { "currency", row => row.Effect.Amount?.Currency.ToString() },
        { "amount", row => Cell.Maybe(row.Effect.Amount) },
        { "reference", row => row.Effect.Reference },
        { "value_date", row => row.Effect.ValueDate },
        { "other_ledger", row => row.Effect.Other?.ToString() },
        { "time", row => row.Context.At },
    };

    internal static readonly Report[] All =
    [
        new Report<(CorporateEvent Event, Entitlement Option)>(
            "events",
            "Events that are still to finish, or are for payment on the date",
            StepNames.Close,
            (books, date) =>
                books
                    .AtCloseOrNow(date)
                    .Events.All.Values()
                    .Where(one =>
                        one.Stage < EventStage.Finished || one.PaidOn(books.Securities.SharedData.Calendar) == date
                    )
                    .SelectMany(one => one.Options, (one, option) => (one, option)),
            (books, _) => [.. books.Securities.Register.Participants.Values().Select(participant => participant.Id)],
            new()
            {
                { EventColumns, row => row.Event },
                { "status", row => Cell.Word(row.Event.Stage) },
                { "payment_date", row => row.Event.Terms.Payment },
                { "record_date", row => row.Event.Terms.Record },
                { "ex_date", row => row.Event.Terms.ExDate },
                { "due_bill_date", row => row.Event.Terms.DueBill },
                { "deadline", row => row.Event.Terms.Deadline },
                { "option", row => row.Option.Option },
                {
                    "default",
                    row => Cell.Flag(row.Option == row.Event.Default && row.Event.Type.Family != Family.Voluntary)
                },
                { "new_isin", row => row.Option.NewIsin?.ToString() },
                { "ratio", row => Cell.Exact(row.Option.Ratio) },
                { "cash", row => Cell.Exact(row.Option.Cash) },
                { "currency", row => row.Option.Currency },
            }
        ),
        OfEffects("entitlements", "What holders were paid, and holdings converted", (_, row) =>
            row.Effect.Kind is EffectKind.Entitlement or EffectKind.HoldingConverted
        ),
        OfEffects(
            "000268",
            "Conversions of positions and trades, at the start of the day",
            (books, row) => Converts(row) && books.IsOvernight(row.Context),
            StepNames.StartOfDay
        ),
        OfEffects("000222", "Conversions of positions and trades by day, at its end", (books, row) =>
            Converts(row) && !books.IsOvernight(row.Context)
        ),
        OfEffects("000238F", "Claims to interest, on what was outstanding", (_, row) =>
            Claiming.Contains(row.Effect.Kind) && row.Event.Type.TradeClaims == TradeClaims.Netted
        ),
        OfEffects("000369F", "Claims settled on other distributions", (_, row) =>
            Claiming.Contains(row.Effect.Kind) && row.Event.Type.TradeClaims != TradeClaims.Netted
        ),
        OfEffects("000239F", "Due bills", (_, row) => row.Effect.Kind == EffectKind.DueBill),
        OfLedgers<(LedgerId Ledger, int Sign, CorporateEvent Event, PendingClaim Claim, string Status)>(
            "pending-claims",
            "Claims that wait for their trades, and those that lapsed today",
            StepNames.Close,
            PendingClaims,
            row => row.Ledger,
            new()
            {
                { "ledger", row => row.Ledger },
                { EventColumns, row => row.Event },
                { "trade_id", row => row.Claim.Owed.Reference },
                { "quantity", row => row.Sign * row.Claim.Owed.Quantity },
                { "until", row => row.Claim.Until },
                { "status", row => row.Status },
            }
        ),
        OfChoices(
            "000106",
            "The day's choices, and what they would receive",
            (date, history) => history.Where(choice => choice.Context.Date == date),
            new()
            {
                { "quantity", row => row.Choice.Change },
                { "new_isin", row => row.Option.NewIsin?.ToString() },
                { "new_quantity", row => row.Option.UnitsFor(row.Choice.Change) },
                { "currency", row => row.Option.Currency },
                { "amount", row => row.Option.CashFor(row.Choice.Change, row.Security) },
            },
            "quantity new_quantity amount"
        ),
        OfChoices(
            "000213",
            "What stands tendered to each option",
            (_, history) =>
                history.GroupBy(choice => choice.Option, (_, same) => same.Last()).Where(choice => choice.Quantity > 0),
            new() { { "quantity", row => row.Choice.Quantity } },
            "quantity"
        ),
        OfChoices(
            "000282",
            "Every choice so far, in order",
            (_, history) => history,
            new()
            {
                { "submitted", row => Math.Max(row.Choice.Change, 0) },
                { "withdrawn", row => Math.Max(-row.Choice.Change, 0) },
                { "standing", row => row.Choice.Quantity },
                { "event_status", row => Cell.Word(row.Event.Stage) },
                { "time", row => row.Choice.Context.At },
            },
            "submitted withdrawn"
        ),
        new Report<(FractionKey Key, decimal Value)>(
            "fractions",
            "Dropped fractions, by participant",
            StepNames.Close,
            (books, date) => books.AtCloseOrNow(date).Events.Fractions.Rows(),
            (_, row) => [row.Key.Participant],
            new()
            {
                { "participant", row => row.Key.Participant },
                { "isin", row => row.Key.Isin },
                { "from", row => row.Key.Position is null ? "holdings-and-trades" : "positions" },
                { "currency", row => row.Key.Position?.ToString() },
                { "fraction", row => Cell.Exact(row.Value) },
                { "claimable", row => Math.Max((long)row.Value, 0) },
            }
        ),
    ];

    private static bool Converts(EffectRow row) =>
        Converting.Contains(row.Effect.Kind) && row.Event.Type.Family == Family.Mandatory;

    private static Report OfEffects(
        string code,
        string title,
        Func<ReportSource, EffectRow, bool> includes,
        string finalAfter = StepNames.Close
    ) =>
        OfLedgers(
            code,
            title,
            finalAfter,
            (books, date) =>
                EffectRow
                    .Of(books.Securities, books.Securities.Events.EffectsOn(date))
                    .Where(row => includes(books, row)),
            row => row.Effect.Ledger,
            Effects
        );

    private static IEnumerable<(LedgerId, int, CorporateEvent, PendingClaim, string)> PendingClaims(
        ReportSource books,
        DateOnly date
    )
    {
        var events = books.AtCloseOrNow(date).Events;
        var lapsed = events
            .Effects.ItemsOn(date)
            .Where(effect => effect is { Kind: EffectKind.ClaimLapsed, Quantity: > 0 })
            .Select(effect =>
                (
                    effect.Event,
                    Claim: new PendingClaim(
                        new(effect.Reference!, effect.Ledger, effect.Other!.Value, effect.Quantity),
                        effect.ValueDate!.Value
                    ),
                    Status: "lapsed"
                )
            );
        return from row in events
                .Claims.Rows()
                .Select(row => (row.Key.Event, Claim: row.Value, Status: row.Value.IsReleased ? "released" : "waiting"))
                .Concat(lapsed)
            from side in new[] { (Ledger: row.Claim.Owed.To, Sign: 1), (Ledger: row.Claim.Owed.By, Sign: -1) }
            select (side.Ledger, side.Sign, events.All[row.Event], row.Claim, row.Status);
    }

    /// <summary>The choices on each event, up to its payment date.</summary>
    private static Report OfChoices(
        string code,
        string title,
        Func<DateOnly, Choice[], IEnumerable<Choice>> shown,
        Layout<ChoiceLine> layout,
        string sums
    ) =>
        new Report<ChoiceLine>(
            code,
            title,
            StepNames.Close,
            (books, date) =>
                from row in books.AtCloseOrNow(date).Events.Choices.Rows()
                let chosen = books.AtCloseOrNow(date).Events.All[row.Key.Event]
                where date <= chosen.PaidOn(books.Securities.SharedData.Calendar)
                from choice in shown(date, row.Value)
                orderby new EventId($"{chosen.Terms.Code} {chosen.Terms.Id} {choice.Option}"), choice.Context.Entry
                select new ChoiceLine(
                    chosen,
                    books.Securities.Register.Securities[chosen.Terms.Isin],
                    row.Key.Ledger,
                    choice
                ),
            (books, row) => [books.OwnerOf(row.Ledger)],
            new()
            {
                { EventColumns, row => row.Event },
                { "option", row => row.Choice.Option },
                { "ledger", row => row.Ledger },
                { layout, row => row },
            }
        )
        {
            Subtotals = [new("event_id option", sums)],
        };

    private sealed record ChoiceLine(CorporateEvent Event, Security Security, LedgerId Ledger, Choice Choice)
    {
        public Entitlement Option => Event.Options.First(option => option.Option == Choice.Option);
    }
}
