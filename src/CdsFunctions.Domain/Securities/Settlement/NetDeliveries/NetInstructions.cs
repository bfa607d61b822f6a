using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Domain.Shared.InterBook;

namespace CdsFunctions.Domain.Securities.Settlement.NetDeliveries;

[MemoryPackable]
public readonly partial record struct NetKey(Isin Isin, PartyId Member) : IComparable<NetKey>
{
    public int CompareTo(NetKey other) => (Isin, Member).CompareTo((other.Isin, other.Member));
}

/// <summary>What a member has yet to receive from the house in one security. A negative figure is what it must give.</summary>
/// <param name="Cycle">The last that went into it.</param>
/// <param name="Ledger">Null if the member has none.</param>
/// <param name="FailingSince">The first date on which it did not settle, since it last changed sides.</param>
[MemoryPackable]
public sealed partial record NetInstruction(
    NetKey Key,
    LedgerId? Ledger,
    DateOnly Date,
    long Quantity,
    Money Amount,
    long Cycle,
    DateOnly? FailingSince = null
)
{
    /// <summary>The cash that goes with a part of it.</summary>
    public Money AmountFor(long part) =>
        part == Quantity ? Amount : Money.NearestHalfUp(Amount.Amount * part / Quantity, Currency.CAD);
}

public enum NetStatus : byte
{
    Instructed = 0,

    /// <summary>A later cycle has put a new instruction in its place.</summary>
    Replaced = 1,
    PartSettled = 2,
    Settled = 3,

    /// <summary>It was open when the morning's net payment was worked out.</summary>
    Counted = 4,

    /// <summary>It was still open when that payment was due.</summary>
    Pending = 5,

    /// <summary>It rolls into the next day's net, with its payment.</summary>
    Failed = 6,
}

/// <param name="Instruction">For a settlement, the part that settled.</param>
/// <param name="Fault">What the member lacked. Null if it was waiting for the other side of the house.</param>
[MemoryPackable]
public sealed partial record NetEvent(
    NetInstruction Instruction,
    NetStatus Status,
    [property: Prose] string? Fault = null
);

/// <summary>The derivatives book's net obligations in fixed income: one instruction for each member and security.</summary>
/// <param name="Cycles">The last that has been taken in.</param>
/// <param name="Reports">How many reports of settlements have gone back.</param>
[MemoryPackable]
public sealed partial record NetInstructions(
    Table<NetKey, NetInstruction> Open,
    Journal<NetEvent> Events,
    long Cycles,
    long Reports
)
{
    public static readonly NetInstructions Empty = new(new(), Journal.Empty<NetEvent>(), 0, 0);

    public IEnumerable<NetInstruction> In(Isin isin) =>
        Open.From(new(isin, new(""))).TakeWhile(row => row.Key.Isin == isin).Select(row => row.Value);

    /// <summary>Each net is added to what is still open, a fail included.</summary>
    internal static SecuritiesBook Take(SecuritiesBook book, NetsOrdered cycle, PostingContext context)
    {
        var nets = book.Nets;
        if (cycle.Number <= nets.Cycles)
        {
            return book;
        }

        var register = book.Register.WithHouseLedger(LedgerId.Derivatives);
        var lost = cycle
            .Orders.Where(order => !order.Member.IsHouse && Usable(register, order.Ledger) is null)
            .Select(order => order.Member)
            .ToHashSet();
        var date =
            context.At < book.SharedData.When(Settings.PaymentExchange, cycle.Date)
                ? cycle.Date
                : book.SharedData.Calendar.NextDayThatMoves(Currency.CAD, cycle.Date);
        List<NetEvent> events = [];
        List<NetInstruction> fresh = [];
        foreach (var (member, ledger, isin, quantity, amount) in cycle.Orders)
        {
            var open = nets.Open.Find(new(isin, member));
            var net = quantity + (open?.Quantity ?? 0);
            var since = Math.Sign(net) == Math.Sign(open?.Quantity ?? 0) ? open?.FailingSince : null;
            fresh.Add(
                new(
                    new(isin, member),
                    lost.Contains(member) ? null : ledger,
                    open?.Date > date ? open.Date : date,
                    net,
                    amount + (open?.Amount ?? default),
                    cycle.Number,
                    since
                )
            );
            if (open is not null)
            {
                events.Add(new(open, NetStatus.Replaced));
            }

            events.Add(new(fresh[^1], NetStatus.Instructed));
        }

        return book.Alert(
            context,
            lost.Order()
                .Select(member =>
                    $"{member} has no ledger in which its fixed income can settle. Correct it in members."
                )
        ) with
        {
            Register = cycle.Orders.Any(order => order.Member.IsHouse)
                ? register.WithHouseLedger(LedgerId.CloseOut)
                : register,
            Nets = nets with
            {
                Open = nets.Open.WithAll(fresh, one => one.Key),
                Events = nets.Events.Append(context with { Date = date }, events),
                Cycles = cycle.Number,
            },
            Recheck = book.Recheck.Add(fresh.Select(one => one.Key.Isin)).LimitsEased(),
        };
    }

    internal static SecuritiesBook Redirect(SecuritiesBook book, LedgersNamed news)
    {
        var ledgers = news.Members.ToDictionary(member => member.Id, member => Usable(book.Register, member.Ledger));
        var moved = book
            .Nets.Open.Values()
            .Where(one => ledgers.ContainsKey(one.Key.Member))
            .Select(one => one with { Ledger = ledgers[one.Key.Member] });
        return book with
        {
            Nets = book.Nets with { Open = book.Nets.Open.WithAll(moved, one => one.Key) },
            Recheck = SettlementRecheckSet.Everything,
        };
    }

    private static LedgerId? Usable(Register register, LedgerId? named) =>
        named is { } ledger && register.CannotTrade(register.SuccessorOf(ledger), "ledger") is null ? ledger : null;
}
