using CdsFunctions.Domain.Shared.InterBook;

namespace CdsFunctions.Domain.Shared.Default;

/// <summary>
/// The procedure for managing a default, which both books share. The house suspends the defaulter, closes out its
/// positions, covers the loss from the defaulter's own resources, and shares any remainder among the surviving firms. A
/// subclass supplies the parts that differ between the books.
/// </summary>
/// <remarks>
/// <para>
/// After the declaration, the operator's files only record prices and payments. Each move from one
/// <see cref="DefaultStage"/> to the next is an inter-book message from the default's orchestration.
/// </para>
/// <para>
/// The resources that cover a loss follow chapter 14 of CDS's procedures, on default, and article A-609 of CDCC's
/// Rules. The stages and their deadlines are the house's own. docs/concepts/default.md has a worked example.
/// </para>
/// </remarks>
public abstract class DefaultProcedure<TBook>
    where TBook : class, IBook
{
    /// <summary>Returns the stage and deadline of each open default, and whether the stage can end early.</summary>
    public IEnumerable<DefaultWait> Waits(TBook book) =>
        Register(book)
            .Cases.Values()
            .Where(open => open.Stage != DefaultStage.Closed)
            .Select(open => new DefaultWait(
                new(open.Party, open.Moves),
                open.Stage,
                open.Deadline,
                open.Stage switch
                {
                    DefaultStage.AwaitingPrices => !Unpriced(book, open).Any(),
                    DefaultStage.AwaitingPayments => open.Unpaid is [],
                    _ => !NotReplenished(book, open).Any(),
                }
            ));

    /// <summary>Applies a file in which the operator declares defaults.</summary>
    public RuleResult<TBook> TakeDeclarations(TBook book, Instruction<DefaultDeclaration> file) =>
        file.Fold(book, (current, row) =>
            CannotDefault(current, row.Party) is { } refusal
                ? refusal
                : Declare(current, row.Party, row.Paid, ContextOf(book, file.Envelope))
        );

    /// <summary>
    /// Records a file of close-out prices. A price is refused unless its default is still waiting for prices.
    /// </summary>
    public RuleResult<TBook> TakePrices(TBook book, Instruction<CloseOutPrice> file) =>
        file.Fold(book, (current, row) => Register(current).Cases.Find(row.Defaulter)
                is not { Stage: DefaultStage.AwaitingPrices } open
                ? Refused.NoDefault.At(PartyColumn, $"No default of {row.Defaulter} is waiting for prices.")
            : BadPrice(current, row) is { } refusal ? refusal
            : With(current, open with { Prices = [.. open.Prices, row] }, ContextOf(book, file.Envelope)));

    /// <summary>
    /// Applies a file of payments. A payment from the defaulter or from a subsequent defaulter is a recovery. Any other
    /// payment is a survivor's payment of its call.
    /// </summary>
    public RuleResult<TBook> TakePayments(TBook book, Instruction<DefaultPayment> file) =>
        file.Fold(book, (current, row) => Register(current).Cases.Find(row.Defaulter)
                is not { Stage: > DefaultStage.AwaitingPrices } open
                ? Refused.NoDefault.At(PartyColumn, $"No loss has been assigned in a default of {row.Defaulter}.")
            : row.Payer == row.Defaulter || open.Subsequent.Contains(row.Payer)
                ? Recover(current, open, row, ContextOf(book, file.Envelope))
            : PayCall(current, open, row, ContextOf(book, file.Envelope)));

    /// <summary>
    /// Ends a default's current stage and sets the next deadline. A move is ignored if the default is closed, or if the
    /// move's number is not the one expected.
    /// </summary>
    public TBook Move(TBook book, DefaultMove move, PostingContext context)
    {
        if (
            Register(book).Cases.Find(move.Party) is not { Stage: not DefaultStage.Closed } open
            || open.Moves != move.Number
        )
        {
            return book;
        }

        open = open with
        {
            Moves = open.Moves + 1,
            Deadline = RiskSettings.NextDeadline(book.SharedData, context.Date),
        };
        return open.Stage switch
        {
            DefaultStage.AwaitingPrices => Assign(book, open, context),
            DefaultStage.AwaitingPayments => Collect(book, open, context),
            _ => Alert(
                With(book, open with { Stage = DefaultStage.Closed }, context),
                context,
                NotReplenished(book, open)
                    .Select(party => $"{party} has not replenished its collateral after the default of {open.Party}.")
            ),
        };
    }

    /// <summary>
    /// Returns the defaults that would result if the parties defaulted together now, and were closed out at the prices
    /// of a stress scenario. The drill declares each default and shares its loss with the same code as a real default,
    /// on a copy of the book that is then discarded.
    /// </summary>
    public IEnumerable<DefaultCase> Drill(
        TBook book,
        IReadOnlyList<PartyId> parties,
        string scenario,
        PostingContext context
    )
    {
        book = parties.Aggregate(book, (current, party) => Declare(current, party, [], context));
        foreach (var party in parties)
        {
            var open = Register(book).Cases[party];
            book = Move(
                With(book, open with { Prices = [.. StressedPrices(book, open, scenario, context.Date)] }, context),
                new(party, open.Moves),
                context
            );
        }

        return parties.Select(party => Register(book).Cases[party]);
    }

    /// <summary>Returns a refusal if the party is unknown or has already defaulted, and otherwise null.</summary>
    public Refusal? CannotDefault(TBook book, PartyId party) =>
        Register(book).Has(party)
            ? Refused.InDefault.At(PartyColumn, $"{party} has already been declared in default.", "Remove the row.")
            : Unknown(book, party);

    /// <summary>Opens a default: suspends the defaulter, seizes its assets, and notifies every firm.</summary>
    /// <param name="paid">The partial payments that the defaulter has made.</param>
    internal TBook Declare(TBook book, PartyId party, Money[] paid, PostingContext context)
    {
        var open = new DefaultCase(
            Register(book).Cases.Rows().Count() + 1,
            party,
            context.Date,
            context.Date,
            RiskSettings.NextDeadline(book.SharedData, context.Date),
            [],
            0,
            [],
            [],
            [],
            []
        );
        (book, open) = Seize(Suspend(book, party, context), open, paid, context);
        return Tell(With(book, open, context), context, null, $"{party} is in default, and is suspended.");
    }

    /// <summary>The name of the column that identifies the defaulter in this book's files.</summary>
    protected abstract string PartyColumn { get; }

    protected abstract DefaultRegister Register(TBook book);

    protected abstract TBook With(TBook book, DefaultRegister register);

    protected abstract PostingContext ContextOf(TBook book, Envelope envelope);

    /// <summary>Returns a refusal if the party is not registered in this book, and otherwise null.</summary>
    protected abstract Refusal? Unknown(TBook book, PartyId party);

    /// <summary>Returns a refusal if a close-out price is not valid in this book, and otherwise null.</summary>
    protected abstract Refusal? BadPrice(TBook book, CloseOutPrice price);

    /// <summary>Sends a notice to one firm or to every firm.</summary>
    /// <param name="to">The firm to notify, or null to notify every firm.</param>
    protected abstract TBook Tell(TBook book, PostingContext context, PartyId? to, string text);

    /// <summary>Raises alerts for the operator.</summary>
    protected abstract TBook Alert(TBook book, PostingContext context, IEnumerable<string> alerts);

    protected abstract TBook Suspend(TBook book, PartyId party, PostingContext context);

    /// <summary>
    /// Takes control of the defaulter's assets when the default is declared, and records its debts and partial payments
    /// in the case.
    /// </summary>
    protected abstract (TBook Book, DefaultCase Case) Seize(
        TBook book,
        DefaultCase open,
        Money[] paid,
        PostingContext context
    );

    /// <summary>
    /// Returns the ISINs and series of the defaulter's positions and collateral that have no close-out price yet.
    /// </summary>
    protected abstract IEnumerable<string> Unpriced(TBook book, DefaultCase open);

    /// <summary>Returns the close-out prices that a drill uses: the last prices, moved by the scenario.</summary>
    protected abstract IEnumerable<CloseOutPrice> StressedPrices(
        TBook book,
        DefaultCase open,
        string scenario,
        DateOnly today
    );

    /// <summary>
    /// Closes out the defaulter, and covers its debts from every resource that is used before the survivors'. The
    /// returned sheet holds the debts that remain.
    /// </summary>
    protected abstract (TBook Book, LossSheet Sheet) CloseOut(TBook book, DefaultCase open, PostingContext context);

    /// <summary>Returns the survivors that share a debt, in order of their codes.</summary>
    protected abstract IReadOnlyList<Survivor> Survivors(TBook book, DefaultCase open, Debt debt, DateOnly today);

    /// <summary>
    /// Posts one statement line to the book's accounts: a charge to a survivor's collateral, a call that a survivor has
    /// paid, or a recovery.
    /// </summary>
    protected abstract TBook Post(TBook book, DefaultCase open, LossLine line, PostingContext context);

    /// <summary>Returns the survivors that have not yet replaced the collateral that the default used.</summary>
    protected abstract IEnumerable<PartyId> NotReplenished(TBook book, DefaultCase open);

    /// <summary>
    /// Returns whether a surplus belongs to the defaulter itself, and not to the defaulter's clients.
    /// </summary>
    protected virtual bool IsOwn(LossLine surplus) => true;

    /// <summary>Lifts the suspension of a subsequent defaulter that has paid what it missed.</summary>
    protected abstract TBook Reinstate(TBook book, PartyId party);

    /// <summary>Lets a book issue its own calls for collateral when the replenishing stage starts.</summary>
    protected virtual TBook AskToReplenish(TBook book, PostingContext context) => book;

    private TBook With(TBook book, DefaultCase open, PostingContext context) =>
        With(book, new DefaultRegister(Register(book).Cases.With(open.Party, open with { Changed = context.Date })));

    /// <summary>Ends the wait for prices: closes out the defaulter, and shares the remaining loss.</summary>
    private TBook Assign(TBook book, DefaultCase open, PostingContext context)
    {
        book = Alert(
            book,
            context,
            Unpriced(book, open)
                .Select(subject =>
                    $"No close-out price came for {subject} in the default of {open.Party}, so its last price stands in, less the haircut if it is collateral."
                )
        );
        (book, var sheet) = CloseOut(book, open, context);
        book = Register(book)
            .Cases.Values()
            .Aggregate(book, (current, first) => TakeMissedCall(current, first, open, sheet, context));
        return Spread(book, open with { Stage = DefaultStage.AwaitingPayments }, sheet, context);
    }

    /// <summary>
    /// Uses a defaulter's surplus to repay a call that it missed as a survivor of an earlier default. The money goes to
    /// the parties that took over the call, and only the rest is returned to the defaulter.
    /// </summary>
    /// <param name="first">The earlier default, in which the call may have been missed.</param>
    /// <param name="own">The default that is now being closed out.</param>
    private TBook TakeMissedCall(
        TBook book,
        DefaultCase first,
        DefaultCase own,
        LossSheet sheet,
        PostingContext context
    )
    {
        foreach (
            var surplus in sheet
                .Lines.Where(line => line.Layer == WaterfallLayer.Surplus && line.Bearer == own.Party && IsOwn(line))
                .ToList()
        )
        {
            first = Register(book).Cases[first.Party];
            var amount = Math.Min(surplus.Amount, first.OwedBy(own.Party));
            if (amount > 0)
            {
                var note = $"Its call in the default of {first.Party}";
                sheet.Record(surplus with { Amount = -amount });
                sheet.Record(new(surplus.Service, WaterfallLayer.Loss, own.Party, amount, note));
                sheet.Record(new(surplus.Service, WaterfallLayer.Excess, own.Party, amount, note));
                book = Post(book, first, new(surplus.Service, WaterfallLayer.Recovery, own.Party, amount), context);
                book = Repay(book, first, own.Party, amount, context);
            }
        }

        return book;
    }

    /// <summary>
    /// Shares a sheet's remaining debts among the survivors, charges their collateral, and notifies them of their
    /// calls. The operator is alerted to any amount that nobody can bear.
    /// </summary>
    private TBook Spread(TBook book, DefaultCase open, LossSheet sheet, PostingContext context)
    {
        var before = book;
        sheet.Mutualise(debt => Survivors(before, open, debt, context.Date));
        open = open with
        {
            Statement = [.. open.Statement, .. sheet.Lines],
            Unpaid = [.. sheet.Lines.Where(line => line is { Layer: WaterfallLayer.Call, Amount: > 0 })],
        };
        book = sheet
            .Lines.Where(line => line.Layer == WaterfallLayer.SurvivorsCollateral)
            .Aggregate(With(book, open, context), (current, line) => Post(current, open, line, context));
        foreach (
            var (survivor, called) in open.Unpaid.AggregateBy(line => line.Bearer, 0m, (sum, line) => sum + line.Amount)
        )
        {
            book = Tell(
                book,
                context,
                survivor,
                $"In the default of {open.Party}, you are called for {Money.Cad(called)}, due at {open.Deadline}."
            );
        }

        return Alert(
            book,
            context,
            sheet
                .Lines.Where(line => line.Layer == WaterfallLayer.Uncovered)
                .Select(line => $"Nobody is left to bear {Money.Cad(line.Amount)} of the default of {open.Party}.")
        );
    }

    /// <summary>
    /// Ends the wait for payments. An outstanding call is taken as paid, unless payments must be confirmed or the
    /// survivor has itself defaulted. If no call is missed, the replenishing stage starts.
    /// </summary>
    /// <remarks>
    /// A survivor that misses its call is a subsequent defaulter, and is suspended. Its call is shared among the other
    /// survivors, and the default waits for payments again.
    /// </remarks>
    private TBook Collect(TBook book, DefaultCase open, PostingContext context)
    {
        var missing = open
            .Unpaid.Where(line =>
                book.SharedData.Get(Settings.Payments) == PaymentsMode.Confirmed || Register(book).Has(line.Bearer)
            )
            .ToList();
        book = open.Unpaid.Except(missing).Aggregate(book, (current, line) => Post(current, open, line, context));
        if (missing is [])
        {
            book = AskToReplenish(
                With(book, open with { Stage = DefaultStage.Replenishing, Unpaid = [] }, context),
                context
            );
            return NotReplenished(book, open)
                .ToList()
                .Aggregate(book, (current, party) =>
                    Tell(
                        current,
                        context,
                        party,
                        $"Replenish what the default of {open.Party} has used of your collateral, by {open.Deadline}."
                    )
                );
        }

        var failed = missing.Select(line => line.Bearer).Distinct().ToList();
        open = open with { Subsequent = [.. open.Subsequent, .. failed] };
        book = failed.Aggregate(With(book, open, context), (current, party) =>
            Tell(
                Suspend(current, party, context),
                context,
                null,
                $"{party} has not paid its call, is a subsequent defaulter, and is suspended."
            )
        );
        var sheet = new LossSheet(
            open.Party,
            missing.Select(line => new Debt(
                line.Service,
                line.Amount,
                line.Service == DebtService.LineOfCredit ? line.Bearer : null
            ))
        );
        missing.ForEach(line => sheet.Record(line with { Amount = -line.Amount, Note = "Not paid" }));
        return Spread(
            Alert(
                book,
                context,
                failed.Select(party => $"{party} is a subsequent defaulter. Declare its default to close it out.")
            ),
            open,
            sheet,
            context
        );
    }

    /// <summary>
    /// Records a survivor's payment, which must be for its whole call and arrive before the deadline.
    /// </summary>
    private RowResult<TBook> PayCall(TBook book, DefaultCase open, DefaultPayment payment, PostingContext context)
    {
        var calls = Array.FindAll(open.Unpaid, line => line.Bearer == payment.Payer);
        var called = Money.Cad(calls.Sum(line => line.Amount));
        return called.Amount != payment.Amount
                ? Refused.UnknownPayment.At(
                    "amount",
                    $"{payment.Payer} is called for {called}.",
                    "Report it once all of it has come."
                )
            : context.At >= open.Deadline
                ? Refused.OutsideWindow.At(
                    "payer",
                    $"It was due at {open.Deadline}.",
                    "Its share is being spread again."
                )
            : calls.Aggregate(
                With(book, open with { Unpaid = [.. open.Unpaid.Except(calls)] }, context),
                (current, line) => Post(current, open, line, context)
            );
    }

    /// <summary>
    /// Applies a recovery from the defaulter or from a subsequent defaulter. A subsequent defaulter that pays
    /// everything that it missed is reinstated, unless its own default has been declared.
    /// </summary>
    private RowResult<TBook> Recover(TBook book, DefaultCase open, DefaultPayment payment, PostingContext context)
    {
        var (payer, owed) = (payment.Payer, open.OwedBy(payment.Payer));
        if (open.Stage == DefaultStage.AwaitingPayments)
        {
            return Refused.WrongStatus.At(
                "payer",
                "Calls are still being collected.",
                "Report the recovery once they have been."
            );
        }

        if (payment.Amount > owed)
        {
            return Refused.MoreThanHeld.At(
                "amount",
                $"Others still bear {Money.Cad(owed)} for {payer}.",
                "Report no more than that."
            );
        }

        book = Repay(book, open, payer, payment.Amount, context);
        open = Register(book).Cases[open.Party];
        return payment.Amount < owed || Register(book).Has(payer)
            ? book
            : Tell(
                With(Reinstate(book, payer), open with { Subsequent = [.. open.Subsequent.Except([payer])] }, context),
                context,
                null,
                $"{payer} has paid its call, and is no longer suspended."
            );
    }

    /// <summary>Adds a recovery to the statement, and posts the repayments to the parties that bore the loss.</summary>
    private TBook Repay(TBook book, DefaultCase open, PartyId payer, decimal amount, PostingContext context)
    {
        var repaid = open.Repayments(payer, amount);
        var recovered = repaid.GroupBy(
            line => line.Service,
            (service, lines) => new LossLine(service, WaterfallLayer.Recovery, payer, -lines.Sum(line => line.Amount))
        );
        return repaid.Aggregate(
            With(book, open with { Statement = [.. open.Statement, .. recovered, .. repaid] }, context),
            (current, line) => Post(current, open, line, context)
        );
    }
}
