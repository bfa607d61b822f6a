using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Positions.Confirmations;

/// <summary>What both parties see of an item that waits.</summary>
/// <param name="CutOff">After it, the item can no longer be confirmed.</param>
public sealed record ItemTerms(
    string Kind,
    PartyId Member,
    TimeSetting CutOff,
    SeriesId? Series,
    long? Quantity,
    Price? Price,
    string Text
);

public enum ItemAction : byte
{
    Confirm,
    Refuse,
    Cancel,
}

/// <param name="Account">The confirming member's account, for a transfer or an OTC trade.</param>
/// <param name="Closes">Whether its side of an OTC trade closes.</param>
public sealed record Confirmation(long Item, ItemAction Action, string? Account, bool Closes);

[MemoryPackable]
public sealed partial record UnconfirmedItem(long Number, PostingContext Entered, PartyId Awaits, IProposal Proposal);

/// <summary>What waits for a confirmation. Whatever still does at the calculation lapses.</summary>
[MemoryPackable]
public sealed partial record UnconfirmedItems(
    Table<long, UnconfirmedItem> Waiting,
    Journal<UnconfirmedItem> Lapsed,
    long Count
)
{
    public static readonly UnconfirmedItems Empty = new(new(), Journal.Empty<UnconfirmedItem>(), 0);

    public static RuleResult<DerivativesBook> Answer(DerivativesBook book, Instruction<Confirmation> file) =>
        file.Fold(book, (current, row) => Answer(current, row, file.Sender, book.ContextOf(file.Envelope)));

    internal static DerivativesBook Propose(
        DerivativesBook book,
        IProposal proposal,
        PartyId awaits,
        PostingContext context
    )
    {
        var (items, terms) = (book.Unconfirmed, proposal.Terms());
        var item = new UnconfirmedItem(items.Count + 1, context, awaits, proposal);
        var text =
            $"Item {item.Number} waits for your confirmation, until {book.SharedData.When(terms.CutOff, context.Date)}. {terms.Text}";
        return book.Notify(context, new MemberNotice(awaits, NoticeKind.Confirmation, text)) with
        {
            Unconfirmed = items with { Waiting = items.Waiting.With(item.Number, item), Count = item.Number },
        };
    }

    internal static DerivativesBook Lapse(DerivativesBook book, PostingContext context) =>
        book.Notify(
            context,
            book.Unconfirmed.Waiting.Values().Select(item => Outcome(item, "was not confirmed, and has lapsed"))
        ) with
        {
            Unconfirmed = book.Unconfirmed with
            {
                Waiting = new(),
                Lapsed = book.Unconfirmed.Lapsed.Append(context, book.Unconfirmed.Waiting.Values()),
            },
        };

    /// <summary>Once a member is suspended, only the operator can propose to move its contracts.</summary>
    internal static DerivativesBook CancelTransfers(DerivativesBook book, PartyId member, PostingContext context)
    {
        var items = book
            .Unconfirmed.Waiting.Values()
            .Where(item => item.Proposal is PositionChange change && change.Position.Account.Member == member)
            .ToList();
        var notices = items.Select(item =>
            Outcome(item, $"was cancelled, since {member} is suspended") with
            {
                To = item.Awaits,
            }
        );
        return book.Notify(context, notices) with
        {
            Unconfirmed = book.Unconfirmed with
            {
                Waiting = book.Unconfirmed.Waiting.WithoutAll(items.Select(item => item.Number)),
            },
        };
    }

    private static RowResult<DerivativesBook> Answer(
        DerivativesBook book,
        Confirmation row,
        PartyId sender,
        PostingContext context
    )
    {
        var cancels = row.Action == ItemAction.Cancel;
        if (
            book.Unconfirmed.Waiting.Find(row.Item) is not { } item
            || !sender.ActsFor(cancels ? item.Proposal.Terms().Member : item.Awaits)
        )
        {
            return Refused.UnknownItem.At(
                "item",
                $"There is no item {row.Item} for {sender} to {row.Action.ToString().ToLowerInvariant()}."
            );
        }

        var answered = book with
        {
            Unconfirmed = book.Unconfirmed with { Waiting = book.Unconfirmed.Waiting.Without(item.Number) },
        };
        if (row.Action != ItemAction.Confirm)
        {
            return answered.Notify(
                context,
                cancels ? Outcome(item, "was cancelled") with { To = item.Awaits } : Outcome(item, "was refused")
            );
        }

        return
            book.SharedData.PastCutOff(
                context.At,
                item.Proposal.Terms().CutOff,
                "item",
                "Have it sent again on the next business day."
            )
                is { } late
            ? late
            : item.Proposal.Confirm(answered.Notify(context, Outcome(item, "was confirmed")), row, context);
    }

    private static MemberNotice Outcome(UnconfirmedItem item, string what) =>
        new(
            item.Proposal.Terms().Member,
            NoticeKind.Confirmation,
            $"Item {item.Number} {what}. {item.Proposal.Terms().Text}"
        );
}
