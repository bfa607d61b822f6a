using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.FixedIncome;

[MemoryPackable]
public readonly partial record struct TicketKey(DateOnly TradeDate, PartyId Member, PartyId Counterparty, string Id)
    : IComparable<TicketKey>
{
    public TicketKey OtherSide() => this with { Member = Counterparty, Counterparty = Member };

    public int CompareTo(TicketKey other) =>
        (TradeDate, Member, Counterparty).CompareTo((other.TradeDate, other.Member, other.Counterparty))
            is var order
                and not 0
            ? order
            : string.CompareOrdinal(Id, other.Id);
}

/// <summary>One member's side of a repo or a cash trade.</summary>
[MemoryPackable]
public sealed partial record Ticket(
    TicketKey Key,
    AccountId Account,
    bool Sells,
    DealTerms Terms,
    bool Cancels = false
);

public enum TicketStatus : byte
{
    Unmatched = 0,
    Novated = 1,
    Cancelled = 2,
    Refused = 3,

    /// <summary>The other side never came.</summary>
    Orphaned = 4,
}

/// <param name="Sender">Who is told of it.</param>
[MemoryPackable]
public sealed partial record TicketEvent(Ticket Ticket, TicketStatus Status, PartyId Sender, Refusal? Reason = null);

/// <summary>The sides that members have submitted.</summary>
/// <param name="Matched">Kept so that a side that is sent again is not novated again.</param>
[MemoryPackable]
public sealed partial record Tickets(
    Table<TicketKey, Ticket> Unmatched,
    Table<TicketKey, Ticket> Matched,
    Journal<TicketEvent> Events
)
{
    public static readonly Tickets Empty = new(new(), new(), Journal.Empty<TicketEvent>());

    /// <summary>Drops each side that is still alone, if it was to settle by a date.</summary>
    internal static DerivativesBook Lapse(DerivativesBook book, DateOnly last, PostingContext context)
    {
        var tickets = book.FixedIncome.Tickets;
        var orphans = tickets.Unmatched.Values().Where(ticket => ticket.Terms.ValueDate <= last).ToList();
        var unmatched = tickets.Unmatched.Edit();
        orphans.ForEach(ticket => unmatched.Remove(ticket.Key));
        var events = orphans.Select(ticket => new TicketEvent(
            ticket,
            TicketStatus.Orphaned,
            ticket.Key.Member,
            Refused.Unmatched.Because($"No side that agrees with it came from {ticket.Key.Counterparty}.")
        ));
        var notices = orphans
            .CountBy(ticket => ticket.Key.Member)
            .Select(row => new MemberNotice(
                row.Key,
                NoticeKind.Confirmation,
                $"The other side never came for {Wording.Count(row.Value, "fixed-income trade")} of yours. MT74 lists what was not novated."
            ));
        return book.Notify(context, notices) with
        {
            FixedIncome = book.FixedIncome with
            {
                Tickets = tickets with
                {
                    Unmatched = unmatched.ToTable(),
                    Events = tickets.Events.Append(context, events),
                },
            },
        };
    }
}
