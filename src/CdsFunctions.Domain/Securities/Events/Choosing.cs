using CdsFunctions.Domain.Securities.Ledgers.Depository;

namespace CdsFunctions.Domain.Securities.Events;

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct ChoiceKey(int Event, LedgerId Ledger) : IComparable<ChoiceKey>
{
    public int CompareTo(ChoiceKey other) => (Event, Ledger).CompareTo((other.Event, other.Ledger));
}

/// <param name="Quantity">All that the ledger now puts to the option.</param>
/// <param name="Change">From what it had put to it before.</param>
[MemoryPackable]
public sealed partial record Choice(PostingContext Context, string Option, long Quantity, long Change);

public sealed record ChoiceRow(EventId Event, LedgerId Ledger, string Option, long Quantity);

/// <summary>Holders' choices among an event's options.</summary>
public static class Choosing
{
    public static RuleResult<SecuritiesBook> Take(SecuritiesBook book, Instruction<ChoiceRow> file)
    {
        var (context, choices) = (book.ContextOf(file.Envelope), book.Events.Choices.Edit());
        var validation = file.Validate(row =>
            book.Register.NotOwn(file.Sender, row.Ledger)
            ?? (
                book.Events.Find(row.Event) is { Type.HasOptions: true, Stage: not EventStage.Cancelled } chosen
                    ? Closed(book, chosen, row, file.At) ?? Record(book, choices, chosen, row, context)
                    : Refused.UnknownEvent.At("event_id", $"There is no event {row.Event} with options.")
            )
        );
        return validation.ToResult(book with { Events = book.Events with { Choices = choices.ToTable() } });
    }

    /// <summary>What stands for each option that has been chosen, in the event's order.</summary>
    public static IEnumerable<(Entitlement Option, long Quantity)> Standing(CorporateEvent chosen, Choice[]? history) =>
        chosen
            .Options.Select(option =>
                (
                    Option: option,
                    Quantity: history?.LastOrDefault(choice => choice.Option == option.Option)?.Quantity ?? 0
                )
            )
            .Where(row => row.Quantity > 0);

    /// <summary>
    /// Shares out a holding among what is left of the choices, and gives the rest to the default, if there is one.
    /// </summary>
    internal static List<(Entitlement Option, long Quantity)> Share(
        CorporateEvent chosen,
        List<(Entitlement Option, long Quantity)> choices,
        long held
    )
    {
        List<(Entitlement Option, long Quantity)> shares = [];
        for (var index = 0; index < choices.Count && held > 0; index++)
        {
            var taken = Math.Min(choices[index].Quantity, held);
            shares.Add((choices[index].Option, taken));
            choices[index] = (choices[index].Option, choices[index].Quantity - taken);
            held -= taken;
        }

        shares.Add((chosen.Default, chosen.Type.Family == Family.Voluntary ? 0 : held));
        return
        [
            .. shares
                .AggregateBy(share => share.Option, 0L, (sum, share) => sum + share.Quantity)
                .Where(share => share.Value != 0)
                .Select(share => (share.Key, share.Value)),
        ];
    }

    internal static EventRegister KeepOnly(EventRegister events, int number, List<string> options) =>
        events with
        {
            Choices = events
                .Choices.From(new(number, default))
                .TakeWhile(row => row.Key.Event == number)
                .Aggregate(events.Choices, (table, row) =>
                    Array.FindAll(row.Value, choice => options.Contains(choice.Option)) is [_, ..] kept
                        ? table.With(row.Key, kept)
                        : table.Without(row.Key)
                ),
        };

    private static Refusal? Closed(SecuritiesBook book, CorporateEvent chosen, ChoiceRow row, Moment at) =>
        chosen.ChoicesClose(book.SharedData) is var deadline && at >= deadline
            ? Refused.OutsideWindow.At(
                "event_id",
                $"Choices closed at {deadline}.",
                "What was not chosen in time gets the default."
            )
        : !chosen.Options.Any(option => option.Option == row.Option)
            ? Refused.BadValue.At(
                "option",
                $"{row.Event} has no option {row.Option}.",
                $"Use one of: {string.Join(", ", chosen.Options.Select(option => option.Option))}."
            )
        : null;

    private static Refusal? Record(
        SecuritiesBook book,
        TableEditor<ChoiceKey, Choice[]> choices,
        CorporateEvent chosen,
        ChoiceRow row,
        PostingContext context
    )
    {
        var key = new ChoiceKey(chosen.Number, row.Ledger);
        var history = choices.Find(key) ?? [];
        var change = row.Quantity - (history.LastOrDefault(choice => choice.Option == row.Option)?.Quantity ?? 0);
        var counted =
            chosen.Type.Family == Family.Distribution
            && chosen.RecordDate(book.SharedData.Calendar) is var date
            && date < context.Date
                ? book.AtOrBeforeClose(date)
                : book;
        var held = counted
            .Holdings.Of(row.Ledger, chosen.Terms.Isin)
            .Where(holding => holding.Key.Place.Account != LedgerAccount.PledgedCode)
            .Sum(holding => holding.Value);
        var total = history.Sum(choice => choice.Change) + change;
        if (change > 0 && total > held)
        {
            return Refused.MoreThanHeld.At(
                "quantity",
                $"{row.Ledger} holds {held}, and its choices would add up to {total}."
            );
        }

        choices.Set(key, [.. history, new(context, row.Option, row.Quantity, change)]);
        return null;
    }
}
