using CdsFunctions.Domain.Securities.Controls;
using CdsFunctions.Domain.Securities.Settlement;

namespace CdsFunctions.Domain.Securities.Events;

/// <summary>One row of an <c>events</c> file. An event with options has a row for each.</summary>
public sealed record EventRow(EventTerms Terms, Entitlement Entitlement, bool IsDefault, bool Cancels);

/// <summary>Enters, changes and cancels events. A file's rows on an event replace all that stood for it.</summary>
public static class Announcing
{
    public static Decision<SecuritiesBook> Apply(SecuritiesBook book, Instruction<EventRow> file)
    {
        var stamp = book.StampOf(file.Envelope);
        var (events, refusals) = (book.Events, new Refusals());
        List<Broadcast> news = [];
        foreach (var rows in file.Lines.GroupBy(line => line.Row.Terms.Id).Select(lines => lines.ToList()))
        {
            var (line, first) = rows[0];
            var present = events.Find(first.Terms.Id);
            var entered = new CorporateEvent(
                present?.Number ?? (events.All.Floor(int.MaxValue)?.Key + 1) ?? 1,
                first.Terms,
                [.. rows.OrderBy(row => !row.Row.IsDefault).Select(row => row.Row.Entitlement)]
            );
            if (
                present is not null
                && (
                    first.Cancels
                        ? present.Stage == EventStage.Cancelled
                        : present.Stage != EventStage.Cancelled
                            && present.Terms == entered.Terms
                            && present.Options.SequenceEqual(entered.Options)
                )
            )
            {
                continue;
            }

            var faults = new Refusals(
                HasRun(present, first) is { } ran ? [ran.On(line)]
                : first.Cancels ? []
                : rows.Select(row =>
                        (
                            book.Register.Unknown(row.Row.Terms.Isin)
                            ?? UnknownTarget(book, row.Row.Entitlement)
                            ?? Clash(events, entered, row.Row.Entitlement)
                        )?.On(row.Number)
                    )
                    .Append(Untimely(entered, stamp)?.On(line))
                    .OfType<Refusal>()
            );
            refusals.Add(faults);
            if (faults.Count == 0)
            {
                var changed = first.Cancels ? present! with { Stage = EventStage.Cancelled } : entered;
                var kept =
                    present is null || first.Cancels || present.Terms.Isin != changed.Terms.Isin
                        ? []
                        : present.Options.Intersect(changed.Options).Select(option => option.Option).ToList();
                var keepsChoices = present is null || kept.Count == present.Options.Length;
                events = (keepsChoices ? events : Choosing.KeepOnly(events, changed.Number, kept)).With([changed]);
                news.Add(
                    new(
                        $"Event {changed.Terms.Id}, {changed.Terms.Code} on {changed.Terms.Isin}, for payment on {changed.Terms.Payment.Iso()}, "
                            + $"is {(first.Cancels ? "cancelled" : present is null ? "announced" : "changed")}."
                            + $"{(keepsChoices || !present!.Type.HasOptions ? "" : " Earlier choices of what has changed no longer stand.")}"
                    )
                );
            }
        }

        return new(
            book with
            {
                Events = events,
                Broadcasts = book.Broadcasts.Append(stamp, news),
                Agenda = Agenda.Everything,
            },
            file.Lines.Count,
            refusals
        );
    }

    /// <summary>The faults that can be seen in the file alone.</summary>
    public static IEnumerable<Refusal> Inspect(IReadOnlyList<Line<EventRow>> lines) =>
        from rows in lines.GroupBy(line => line.Row.Terms.Id)
        from line in rows
        let fault = line.Row.Cancels
            ? Inconsistent([.. rows], line)
            : BadEntitlement(line.Row) ?? BadDates(line.Row.Terms) ?? Inconsistent([.. rows], line)
        where fault is not null
        select fault.On(line.Number);

    private static Refusal? Inconsistent(List<Line<EventRow>> rows, Line<EventRow> line)
    {
        var (first, row, type) = (rows[0], line.Row, EventType.Of(line.Row.Terms.Code));
        var earlier = rows.TakeWhile(other => other != line).ToList();
        return earlier is []
                ? (
                    rows.Count > 1
                    && type.HasOptions
                    && type.Family != Family.Voluntary
                    && rows.Count(other => other.Row.IsDefault) != 1
                    && !row.Cancels
                        ? Refused.BadValue.At(
                            "default",
                            "An event with several options needs one default.",
                            "Put Y on one of its rows."
                        )
                        : null
                )
            : !type.HasOptions || earlier.Exists(other => other.Row.Entitlement.Option == row.Entitlement.Option)
                ? Refused.DuplicateRow.At(
                    "event_id",
                    $"Line {first.Number} already gives {row.Terms.Id}.",
                    "Give one row for an event, or one for each option if its type has them."
                )
            : (first.Row.Terms, first.Row.Cancels) != (row.Terms, row.Cancels)
                ? Refused.BadValue.At(
                    "event_id",
                    $"Line {first.Number} gives {row.Terms.Id} another type, security, date or action.",
                    "Keep those the same for each option."
                )
            : null;
    }

    private static Refusal? BadEntitlement(EventRow row)
    {
        var (type, (_, newIsin, ratio, cash, _)) = (EventType.Of(row.Terms.Code), row.Entitlement);
        return ratio > 0 && !type.Pays.HasFlag(Pays.Securities)
                ? Refused.BadValue.At("ratio", $"{type.Code} pays only cash.", "Leave it empty.")
            : cash > 0 && !type.Pays.HasFlag(Pays.Cash)
                ? Refused.BadValue.At("cash", $"{type.Code} pays only securities.", "Leave it empty.")
            : ratio == 0 && (newIsin is not null || type.Pays == Pays.Securities)
                ? Refused.MissingValue.At("ratio", "A security that is paid needs a ratio.")
            : ratio > 0 && newIsin is null ? Refused.MissingValue.At("new_isin", "The ratio needs a new security.")
            : newIsin == row.Terms.Isin && type.Family != Family.Distribution
                ? Refused.BadValue.At(
                    "new_isin",
                    "A security cannot be converted into itself.",
                    "Give the new ISIN, or enter a split as SSP."
                )
            : null;
    }

    private static Refusal? BadDates(EventTerms terms)
    {
        var type = EventType.Of(terms.Code);
        return type.Capture == Capture.RecordDate && terms.Record is null
                ? Refused.MissingValue.At("record_date", $"{type.Code} needs a record date.")
            : terms.Record > terms.Payment || (type.Capture == Capture.RecordDate && terms.Record == terms.Payment)
                ? Refused.WrongDate.At(
                    "record_date",
                    "The record date must be before the payment date, whose night run pays."
                )
            : terms.DueBill is not null && !type.TakesDueBills
                ? Refused.BadValue.At("due_bill_date", $"{type.Code} has no due bills.", "Leave it empty.")
            : terms.DueBill <= terms.Record
                ? Refused.WrongDate.At("due_bill_date", "Due bills are redeemed after the record date.")
            : terms.DueBill is null && terms.ExDate > terms.Payment
                ? Refused.WrongDate.At("ex_date", "With no due bills, the ex-date cannot be after the payment date.")
            : terms.Deadline is not null && !type.HasOptions
                ? Refused.BadValue.At("deadline", $"{type.Code} has no options.", "Leave it empty.")
            : terms.Deadline?.Date >= terms.Payment
                ? Refused.WrongDate.At("deadline", "Choices must close before the payment date.")
            : null;
    }

    private static Refusal? HasRun(CorporateEvent? present, EventRow row) =>
        present is null
            ? (row.Cancels ? Refused.UnknownEvent.At("event_id", $"There is no event {row.Terms.Id}.") : null)
        : present.Stage is EventStage.Announced or EventStage.Cancelled ? null
        : Refused.EventHasRun.At("event_id", $"{row.Terms.Id} has run.");

    private static Refusal? UnknownTarget(SecuritiesBook book, Entitlement entitlement) =>
        entitlement.NewIsin is { } isin && book.Register.Unknown(isin) is { } unknown
            ? unknown with
            {
                Column = "new_isin",
            }
            : null;

    private static Refusal? Untimely(CorporateEvent entered, Stamp stamp) =>
        entered.Terms.Payment < stamp.Date
            ? Refused.WrongDate.At("payment_date", $"The business day is already {stamp.Date.Iso()}.")
            : null;

    /// <summary>A security ceases once, and no chain of conversions may lead back to it.</summary>
    private static Refusal? Clash(EventRegister events, CorporateEvent entered, Entitlement entitlement)
    {
        var isin = entered.Terms.Isin;
        return entered.Type.Family != Family.Mandatory ? null
            : events.Retiring.TryGet(isin, out var other) && other != entered.Number
                ? Refused.InUse.At(
                    "isin",
                    $"{isin} already has the mandatory event {events.NameOf(other)}.",
                    "Change that event, or cancel it first."
                )
            : entitlement.NewIsin != isin && LeadsBack(entitlement.NewIsin)
                ? Refused.InUse.At(
                    "new_isin",
                    $"Other events convert {entitlement.NewIsin} back into {isin}.",
                    "Change one of them."
                )
            : null;

        bool LeadsBack(Isin? from) =>
            from == isin
            || (
                from is { } next
                && events.Retiring.TryGet(next, out var number)
                && number != entered.Number
                && events.All[number].Options.Any(option => LeadsBack(option.NewIsin))
            );
    }
}
