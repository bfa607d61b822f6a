using CdsFunctions.Domain.Securities.Controls;
using CdsFunctions.Domain.Securities.Limits;

namespace CdsFunctions.Domain.Securities.NetDeliveries;

/// <summary>The morning's net payment against delivery, and the afternoon's fails.</summary>
internal static class NetDeadlines
{
    /// <summary>A member's net payment is what its open instructions would cost it, if all of them settled.</summary>
    public static Worked<SecuritiesBook> ComputePayments(SecuritiesBook book, Stamp stamp)
    {
        var (due, deadline) = (Due(book, stamp), book.Charter.Get(FixedIncomeSettings.NetPaymentDue).Iso());
        var payments = Payments(book, due);
        var news = payments.Select(row => new Broadcast(
            $"{row.Ledger} must be able to pay {-row.Amount} for fixed income by {deadline}. MD71 lists the instructions.",
            book.Register.OwnerOf(row.Ledger)
        ));
        return new(
            Record(book.Tell(stamp, news), due.Select(one => new NetEvent(one, NetStatus.Counted)), stamp),
            $"Worked out {Wording.Count(payments.Count, "net payment")}."
        );
    }

    /// <summary>The payment counts as made as far as its instructions have settled, or the ledger has room for them.</summary>
    public static Worked<SecuritiesBook> CheckPayments(SecuritiesBook book, Stamp stamp)
    {
        var counted = book
            .Nets.Events.ItemsOn(stamp.Date)
            .Where(one => one.Status == NetStatus.Counted)
            .Select(one => one.Instruction.Key)
            .ToHashSet();
        var (due, pass, tally) = (
            Due(book, stamp).FindAll(one => counted.Contains(one.Key)),
            new NetPass(book, stamp),
            new Tally(book, stamp)
        );
        var missing = (
            from row in Payments(book, due)
            let shortfall = tally[row.Ledger].FundsShortfall(row.Amount)
            where shortfall is not null
            select new Broadcast(
                $"{row.Ledger} is short of {shortfall.Amount} for the morning's net payment on fixed income.",
                book.Register.OwnerOf(row.Ledger)
            )
        ).ToList();
        return new(
            Record(
                book.Tell(stamp, missing),
                due.Select(one => new NetEvent(one, NetStatus.Pending, pass.FaultOf(one))),
                stamp
            ),
            $"Found {Wording.Count(missing.Count, "ledger")} short of funds.",
            missing.ConvertAll(news => news.Text)
        );
    }

    /// <summary>What has not settled by the payment exchange rolls, and neither side pays for it today.</summary>
    public static Worked<SecuritiesBook> Fail(SecuritiesBook book, Stamp stamp)
    {
        var (due, pass) = (Due(book, stamp), new NetPass(book, stamp));
        var next = book.Charter.Calendar.NextDayThatMoves(Currency.CAD, stamp.Date);
        var events = due.ConvertAll(one => new NetEvent(one, NetStatus.Failed, pass.FaultOf(one)));
        var rolled = book.Nets.Open.WithAll(
            due.Select(one => one with { Date = next, FailingSince = one.FailingSince ?? stamp.Date }),
            one => one.Key
        );
        return new(
            Record(book with { Nets = book.Nets with { Open = rolled } }, events, stamp),
            due is [] ? "" : $"Rolled {Wording.Count(due.Count, "fixed-income instruction")} to {next.Iso()}.",
            [
                .. events
                    .Where(one => one.Fault is not null)
                    .CountBy(one => one.Instruction.Key.Member)
                    .Select(row =>
                        $"{row.Key} has failed on {Wording.Count(row.Value, "fixed-income instruction")}. MD72 says why."
                    ),
            ]
        );
    }

    private static List<NetInstruction> Due(SecuritiesBook book, Stamp stamp) =>
        book.Charter.Calendar.Moves(Currency.CAD, stamp.Date)
            ? [.. book.Nets.Open.Values().Where(one => one.Date <= stamp.Date)]
            : [];

    private static List<(LedgerId Ledger, Money Amount)> Payments(SecuritiesBook book, List<NetInstruction> due) =>
        [
            .. due.Where(one => one.Ledger is { BelongsToHouse: false })
                .AggregateBy(
                    one => book.Register.SuccessorOf(one.Ledger!.Value),
                    default(Money),
                    (sum, one) => sum + one.Amount
                )
                .Where(row => row.Value.Amount < 0)
                .Select(row => (row.Key, row.Value)),
        ];

    private static SecuritiesBook Record(SecuritiesBook book, IEnumerable<NetEvent> events, Stamp stamp) =>
        book with
        {
            Nets = book.Nets with { Events = book.Nets.Events.Append(stamp, events) },
        };
}
