using CdsFunctions.Domain.Securities.Events;
using CdsFunctions.Domain.Shared.Terms;
using CdsFunctions.Formats.Reports;

namespace CdsFunctions.Formats.Securities.Events;

/// <summary>
/// Reports on choices. When a corporate event offers several options, a choice says how much of a ledger's holding goes
/// to one option.
/// </summary>
internal static class ChoiceReports
{
    public static readonly Report DailyChoices = OfChoices(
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
    );

    public static readonly Report StandingChoices = OfChoices(
        "000213",
        "What stands tendered to each option",
        (_, history) =>
            history.GroupBy(choice => choice.Option, (_, same) => same.Last()).Where(choice => choice.Quantity > 0),
        new() { { "quantity", row => row.Choice.Quantity } },
        "quantity"
    );

    public static readonly Report ChoiceHistory = OfChoices(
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
    );

    /// <summary>
    /// Declares a report of choices. An event's choices are listed until its payment date, inclusive.
    /// </summary>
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
            Readers.Participants,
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
                { EventsReports.EventColumns, row => row.Event },
                { "option", row => row.Choice.Option },
                { "ledger", row => row.Ledger },
                { layout, row => row },
            }
        )
        {
            Subtotals = [new("event_id option", sums)],
        };

    /// <summary>One ledger's choice, with the event and the security that it concerns.</summary>
    private sealed record ChoiceLine(CorporateEvent Event, Security Security, LedgerId Ledger, Choice Choice)
    {
        public Entitlement Option => Event.Options.First(option => option.Option == Choice.Option);
    }
}
