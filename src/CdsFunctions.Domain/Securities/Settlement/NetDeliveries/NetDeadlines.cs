using CdsFunctions.Domain.Securities.Limits;
using CdsFunctions.Domain.Securities.Reference;

namespace CdsFunctions.Domain.Securities.Settlement.NetDeliveries;

/// <summary>The morning's net payment against delivery, and the afternoon's fails.</summary>
internal static class NetDeadlines
{
    /// <summary>A member's net payment is what its open instructions would cost it, if all of them settled.</summary>
    public static StepOutcome<SecuritiesBook> ComputePayments(SecuritiesBook book, PostingContext context)
    {
        var (due, deadline) = (Due(book, context), book.SharedData.Get(FixedIncomeSettings.NetPaymentDue).Iso());
        var payments = Payments(book, due);
        var news = payments.Select(row => new Broadcast(
            $"{row.Ledger} must be able to pay {-row.Amount} for fixed income by {deadline}. MD71 lists the instructions.",
            book.Register.OwnerOf(row.Ledger)
        ));
        return new(
            Record(book.Tell(context, news), due.Select(one => new NetEvent(one, NetStatus.Counted)), context),
            $"Worked out {Wording.Count(payments.Count, "net payment")}."
        );
    }

    /// <summary>The payment counts as made as far as its instructions have settled, or the ledger has room for them.</summary>
    public static StepOutcome<SecuritiesBook> CheckPayments(SecuritiesBook book, PostingContext context)
    {
        var counted = book
            .Nets.Events.ItemsOn(context.Date)
            .Where(one => one.Status == NetStatus.Counted)
            .Select(one => one.Instruction.Key)
            .ToHashSet();
        var (due, pass, balances) = (
            Due(book, context).FindAll(one => counted.Contains(one.Key)),
            new NetPass(book, context),
            new ProvisionalBalances(book, context)
        );
        var missing = (
            from row in Payments(book, due)
            let shortfall = balances[row.Ledger].FundsShortfall(row.Amount)
            where shortfall is not null
            select new Broadcast(
                $"{row.Ledger} is short of {shortfall.Amount} for the morning's net payment on fixed income.",
                book.Register.OwnerOf(row.Ledger)
            )
        ).ToList();
        return new(
            Record(
                book.Tell(context, missing),
                due.Select(one => new NetEvent(one, NetStatus.Pending, pass.FaultOf(one))),
                context
            ),
            $"Found {Wording.Count(missing.Count, "ledger")} short of funds.",
            missing.ConvertAll(news => news.Text)
        );
    }

    /// <summary>What has not settled by the payment exchange rolls, and neither side pays for it today.</summary>
    public static StepOutcome<SecuritiesBook> Fail(SecuritiesBook book, PostingContext context)
    {
        var (due, pass) = (Due(book, context), new NetPass(book, context));
        var next = book.SharedData.Calendar.NextDayThatMoves(Currency.CAD, context.Date);
        var events = due.ConvertAll(one => new NetEvent(one, NetStatus.Failed, pass.FaultOf(one)));
        var rolled = book.Nets.Open.WithAll(
            due.Select(one => one with { Date = next, FailingSince = one.FailingSince ?? context.Date }),
            one => one.Key
        );
        return new(
            Record(book with { Nets = book.Nets with { Open = rolled } }, events, context),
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

    private static List<NetInstruction> Due(SecuritiesBook book, PostingContext context) =>
        book.SharedData.Calendar.Moves(Currency.CAD, context.Date)
            ? [.. book.Nets.Open.Values().Where(one => one.Date <= context.Date)]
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

    private static SecuritiesBook Record(SecuritiesBook book, IEnumerable<NetEvent> events, PostingContext context) =>
        book with
        {
            Nets = book.Nets with { Events = book.Nets.Events.Append(context, events) },
        };
}
