using CdsFunctions.Domain.Derivatives.FixedIncome;
using CdsFunctions.Domain.Securities.Settlement.NetDeliveries;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Formats.Securities;
using static CdsFunctions.Formats.Derivatives.DerivativesReporting;

namespace CdsFunctions.Formats.Derivatives.FixedIncome;

/// <summary>
/// Reports that follow fixed-income trades from netting to settlement. A positive quantity or amount is received by the
/// member.
/// </summary>
internal static class NetSettlementReports
{
    private static readonly Layout<NetPosition> NetColumns = new()
    {
        { "member", net => net.Member },
        { "isin", net => net.Isin },
        { "date", net => net.Date },
        { "legs", net => net.Legs.Count },
        { "to_receive", net => net.Legs.Sum(leg => Math.Max(leg.Quantity, 0)) },
        { "to_deliver", net => net.Legs.Sum(leg => Math.Max(-leg.Quantity, 0)) },
        { "quantity", net => net.Quantity },
        { "amount", net => net.Amount },
    };

    private static readonly Layout<NetInstruction> InstructionColumns = new()
    {
        { "member", row => row.Key.Member },
        { "ledger", row => row.Ledger?.ToString() },
        { "isin", row => row.Key.Isin },
        { "date", row => row.Date },
        { "cycle", row => row.Cycle },
        { "quantity", row => row.Quantity },
        { "amount", row => row.Amount },
        { "failing_since", row => row.FailingSince },
    };

    public static readonly Report NettedLegs = OfMembers<(PostingContext Context, Leg Item)>(
        "MS70",
        "The legs that make up the day's net settlement positions",
        (book, date) => book.FixedIncome.Nettings.On(date).OrderBy(row => row.Item.Isin),
        row => row.Item.Account.Member,
        new()
        {
            { FixedIncomeReports.AccountColumns, row => row.Item.Account },
            { "isin", row => row.Item.Isin },
            { "netted_at", row => row.Context.At },
            { "trade_id", row => row.Item.TradeId },
            { "leg", row => Cell.Word(row.Item.Kind) },
            { "quantity", row => row.Item.Quantity },
            { "amount", row => row.Item.Amount },
        }
    ) with
    {
        Subtotals = [new("member isin", "quantity amount")],
    };

    public static readonly Report DailyPositions = OfMembers(
        "MS72",
        "The day's net settlement positions, before earlier fails",
        (book, date) => NetPosition.Of(book.FixedIncome.Nettings.ItemsOn(date), _ => date),
        net => net.Member,
        NetColumns
    ) with
    {
        Subtotals = [new("member", "amount")],
    };

    public static readonly Report ForwardPositions = OfMembers(
        "MP75",
        "Forward net settlement positions",
        (book, date) => NetPosition.Of(Unsettled(book, date).Where(leg => leg.Date > date), leg => leg.Date),
        net => net.Member,
        NetColumns
    ) with
    {
        Subtotals = [new("member date", "amount")],
    };

    public static readonly Report PaymentsAgainstDelivery = OfMembers<IGrouping<AccountBond, (Leg Leg, bool InTime)>>(
        "MS77",
        "Payments against delivery by account, and the part made by the morning's deadline",
        (book, date) =>
            book
                .FixedIncome.Settled.On(date)
                .Select(row =>
                    (
                        Leg: row.Item,
                        InTime: row.Context.At < book.SharedData.When(FixedIncomeSettings.NetPaymentDue, date)
                    )
                )
                .GroupBy(row => new AccountBond(row.Leg.Account, row.Leg.Isin))
                .OrderBy(rows => rows.Key),
        rows => rows.Key.Account.Member,
        new()
        {
            { FixedIncomeReports.AccountColumns, rows => rows.Key.Account },
            { "isin", rows => rows.Key.Isin },
            { "morning_quantity", rows => rows.Where(row => row.InTime).Sum(row => row.Leg.Quantity) },
            { "morning_amount", rows => Cell.Cad(rows.Where(row => row.InTime).Sum(row => row.Leg.Amount.Amount)) },
            { "quantity", rows => rows.Sum(row => row.Leg.Quantity) },
            { "amount", rows => Cell.Cad(rows.Sum(row => row.Leg.Amount.Amount)) },
        }
    ) with
    {
        Subtotals = [new("member", "morning_amount amount")],
    };

    public static readonly Report NextDayInstructions = OfDepository(
        "MS75",
        "The next day's settlement instructions, with the fails",
        StepNames.Close,
        InstructionsAfter,
        row => row.Key,
        InstructionColumns
    ) with
    {
        Subtotals = [new("member", "amount")],
    };

    public static readonly Report NextDayReconciliation = OfDepository<(
        NetKey Key,
        NetPosition? Position,
        NetInstruction? Instruction
    )>(
        "MS78",
        "The next day's net positions against the depository's instructions",
        StepNames.CalculateGcm,
        Reconciled,
        row => row.Key,
        new()
        {
            { "member", row => row.Key.Member },
            { "isin", row => row.Key.Isin },
            { "date", row => row.Position?.Date ?? row.Instruction?.Date },
            { "position_quantity", row => row.Position?.Quantity ?? 0 },
            { "position_amount", row => row.Position?.Amount ?? default },
            { "instructed_quantity", row => row.Instruction?.Quantity ?? 0 },
            { "instructed_amount", row => row.Instruction?.Amount ?? default },
            { "quantity_to_instruct", row => (row.Position?.Quantity ?? 0) - (row.Instruction?.Quantity ?? 0) },
            { "amount_to_instruct", row => (row.Position?.Amount ?? default) - (row.Instruction?.Amount ?? default) },
        }
    );

    public static readonly Report SettlementProgress = OfDepository<InstructionProgress>(
        "MD70",
        "What has settled of each net instruction, and what has not",
        StepNames.ExchangePayments,
        InstructionProgress.On,
        row => row.Key,
        new()
        {
            { "member", row => row.Key.Member },
            { "isin", row => row.Key.Isin },
            {
                "status",
                row =>
                    row.Left is null ? "settled"
                    : row.Failure is null ? "pending"
                    : "failed"
            },
            { "settled_quantity", row => row.Settled.Sum(part => part.Quantity) },
            { "settled_amount", row => Cell.Cad(row.Settled.Sum(part => part.Amount.Amount)) },
            { "unsettled_quantity", row => row.Left?.Quantity ?? 0 },
            { "unsettled_amount", row => row.Left?.Amount ?? default },
            { "fault", row => row.Failure?.Fault },
        }
    ) with
    {
        Subtotals = [new("member", "settled_amount unsettled_amount")],
    };

    public static readonly Report MorningNetPayment = OfDepository<(PostingContext Context, NetEvent Item)>(
        "MD71",
        "The instructions in the morning's net payment",
        StepNames.ComputeNetPayments,
        (books, date) => books.Securities.Nets.Events.On(date).Where(row => row.Item.Status == NetStatus.Counted),
        row => row.Item.Instruction.Key,
        new() { { InstructionColumns, row => row.Item.Instruction }, { "counted_at", row => row.Context.At } }
    ) with
    {
        Subtotals = [new("member", "amount")],
    };

    public static readonly Report StatusChanges = OfDepository<(PostingContext Context, NetEvent Item)>(
        "MD72",
        "Each change in the status of a net instruction",
        StepNames.ExchangePayments,
        (books, date) => books.Securities.Nets.Events.On(date).Where(row => row.Item.Status != NetStatus.Counted),
        row => row.Item.Instruction.Key,
        new()
        {
            { InstructionColumns, row => row.Item.Instruction },
            { "time", row => row.Context.At },
            { "status", row => Cell.Word(row.Item.Status) },
            { "at_fault", row => Cell.Flag(row.Item.Fault is not null) },
            { "fault", row => row.Item.Fault },
        }
    );

    /// <summary>
    /// Declares a report for members that also reads the securities book, in which net instructions settle. Rows are
    /// sorted by member and security.
    /// </summary>
    private static Report<T> OfDepository<T>(
        string code,
        string title,
        string finalAfter,
        Func<ReportSource, DateOnly, IEnumerable<T>> rows,
        Func<T, NetKey> key,
        Layout<T> layout
    ) =>
        new(
            code,
            title,
            finalAfter,
            Readers.Members,
            (books, date) => rows(books, date).OrderBy(row => (key(row).Member, key(row).Isin)),
            (_, row) => [key(row).Member],
            layout
        );

    private static IEnumerable<Leg> Unsettled(DerivativesBook book, DateOnly date)
    {
        var register = FixedIncomeReports.RegisterOn(book, date);
        return register.NettedLegs().Concat(register.WaitingLegs(DateOnly.MaxValue));
    }

    private static IEnumerable<NetInstruction> InstructionsAfter(ReportSource books, DateOnly date) =>
        books.AtCloseOrNow(date).Nets.Open.Values().Where(instruction => instruction.Date > date);

    /// <summary>
    /// Pairs the next day's net positions with the instructions at the depository. A difference is caused by a trade
    /// that arrived after the instructions were sent. The next day's first netting cycle includes that trade.
    /// </summary>
    private static IEnumerable<(NetKey, NetPosition?, NetInstruction?)> Reconciled(ReportSource books, DateOnly date)
    {
        var next = books.Derivatives.SharedData.Calendar.NextPaymentDay(Currency.CAD, date);
        var positions = NetPosition
            .Of(Unsettled(books.Derivatives, date).Where(leg => leg.Date <= next), _ => next)
            .ToDictionary(net => new NetKey(net.Isin, net.Member));
        var instructions = InstructionsAfter(books, date).ToDictionary(instruction => instruction.Key);
        return positions
            .Keys.Union(instructions.Keys)
            .Select(key => (key, positions.GetValueOrDefault(key), instructions.GetValueOrDefault(key)));
    }

    /// <summary>
    /// The legs of one member's trades in one security that settle on one date, and their net quantity and amount.
    /// </summary>
    private sealed record NetPosition(PartyId Member, Isin Isin, DateOnly Date, List<Leg> Legs)
    {
        public long Quantity => Legs.Sum(leg => leg.Quantity);

        public Money Amount => Money.Cad(Legs.Sum(leg => leg.Amount.Amount));

        public static IEnumerable<NetPosition> Of(IEnumerable<Leg> legs, Func<Leg, DateOnly> date) =>
            legs.GroupBy(leg => (leg.Account.Member, Date: date(leg), leg.Isin))
                .OrderBy(same => same.Key)
                .Select(same => new NetPosition(same.Key.Member, same.Key.Isin, same.Key.Date, [.. same]));
    }

    /// <summary>
    /// The parts of one net instruction that settled on a date, any failure, and the part that is left.
    /// </summary>
    private sealed record InstructionProgress(
        NetKey Key,
        List<NetInstruction> Settled,
        NetEvent? Failure,
        NetInstruction? Left
    )
    {
        public static IEnumerable<InstructionProgress> On(ReportSource books, DateOnly date)
        {
            var events = books.Securities.Nets.Events.ItemsOn(date).ToLookup(one => one.Instruction.Key);
            var open = books.Securities.Nets.Open.Values().Where(one => one.Date == date).ToDictionary(one => one.Key);
            return from key in events.Select(own => own.Key).Union(open.Keys)
                   let failure = events[key].LastOrDefault(one => one.Status == NetStatus.Failed)
                   let settled = events[key].Where(one => one.Status is NetStatus.Settled or NetStatus.PartSettled)
                   select new InstructionProgress(
                       key,
                       [.. settled.Select(one => one.Instruction)],
                       failure,
                       failure?.Instruction ?? open.GetValueOrDefault(key)
                   );
        }
    }
}
