using CdsFunctions.Domain.Derivatives.ClearingFund;
using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Margin.Settlement;
using CdsFunctions.Domain.Derivatives.Positions.Confirmations;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Shared.Default;

namespace CdsFunctions.Domain.Derivatives.Default;

/// <summary>
/// The procedure for the default of a clearing member, which is the member's failure to pay or deliver what it owes.
/// This class supplies the derivatives book's part of each stage of the shared default procedure.
/// </summary>
/// <remarks>
/// The loss is covered in this order: the defaulter's margin, the defaulter's fund deposits, the house's capital, the
/// surviving members' clearing fund deposits, and a call on the survivors (CDCC Rules ). Porting and the
/// deadline of each stage are this house's own rules.
/// </remarks>
/// <example>
/// A loss of 100 million uses the defaulter's margin of 40, its deposit of 10, and the house's capital of 5. Two
/// survivors then lose their deposits of 18 and 12, and are called for 9 and 6.
/// </example>
public sealed class MemberDefault : DefaultProcedure<DerivativesBook>
{
    public static readonly MemberDefault Procedure = new();

    protected override string PartyColumn => "member";

    /// <summary>
    /// Covers a defaulter's losses from the resources that come before the survivors: any partial payment and margin,
    /// then its fund deposits, then the house's capital. Margin in a pool for clients covers only the loss in that same
    /// pool. All amounts are in CAD.
    /// </summary>
    /// <param name="losses">The loss in each pool. A gain is negative.</param>
    /// <param name="collateral">
    /// The proceeds of the collateral in each pool, including the clearing fund and the liquidity fund.
    /// </param>
    /// <param name="paid">The partial payments that the defaulter has made.</param>
    /// <param name="capital">The most that the house's capital can cover.</param>
    public static LossSheet CoverLosses(
        PartyId member,
        IReadOnlyDictionary<Pool, decimal> losses,
        IReadOnlyDictionary<Pool, decimal> collateral,
        decimal paid,
        decimal capital
    )
    {
        var sheet = new LossSheet(member, [new(DebtService.Clearing, losses.Values.Sum(loss => Math.Max(loss, 0)))]);
        foreach (var pool in new[] { Pool.Gcm, Pool.NonGcm, Pool.Firm })
        {
            var (loss, note) = (losses.GetValueOrDefault(pool), NoteOn(pool));
            var held = Math.Max(collateral.GetValueOrDefault(pool), 0) + Math.Max(-loss, 0);
            held += pool == Pool.Firm ? sheet.Cover(paid, WaterfallLayer.PartialPayment, DebtService.Clearing) : 0;
            var usable = pool == Pool.Firm ? held : Math.Min(held, Math.Max(loss, 0));
            sheet.Record(new(DebtService.Clearing, WaterfallLayer.Loss, member, Math.Max(loss, 0), note));
            sheet.Record(
                new(
                    DebtService.Clearing,
                    WaterfallLayer.Surplus,
                    member,
                    held - usable + sheet.Cover(usable, WaterfallLayer.Margin, _ => true, note: note),
                    note
                )
            );
        }

        var deposit = Math.Max(
            collateral.GetValueOrDefault(Pool.ClearingFund) + collateral.GetValueOrDefault(Pool.LiquidityFund),
            0
        );
        sheet.Record(
            new(
                DebtService.Clearing,
                WaterfallLayer.Surplus,
                member,
                sheet.Cover(deposit, WaterfallLayer.ClearingFundDeposit, DebtService.Clearing),
                "The funds"
            )
        );
        sheet.Cover(capital, WaterfallLayer.HouseCapital, _ => true, PartyId.House);
        return sheet;
    }

    protected override bool IsOwn(LossLine surplus) =>
        surplus.Note != NoteOn(Pool.Gcm) && surplus.Note != NoteOn(Pool.NonGcm);

    protected override DerivativesBook Reinstate(DerivativesBook book, PartyId party) =>
        book with
        {
            Listing = book.Listing with { Barred = book.Listing.Barred.Without(party) },
        };

    protected override DefaultRegister Register(DerivativesBook book) => book.Defaults;

    protected override DerivativesBook With(DerivativesBook book, DefaultRegister register) =>
        book with
        {
            Defaults = register,
        };

    protected override PostingContext ContextOf(DerivativesBook book, Envelope envelope) => book.ContextOf(envelope);

    protected override Refusal? Unknown(DerivativesBook book, PartyId party) => book.Listing.Unknown(party);

    protected override Refusal? BadPrice(DerivativesBook book, CloseOutPrice price) =>
        new MemberCloseOut(book, book.Defaults.Cases[price.Defaulter])
            .Securities()
            .Any(isin => $"{isin}" == price.Subject)
            ? null
            : book.Listing.Unknown(new SeriesId(price.Subject))
                ?? (price.Taker is { } taker ? book.Listing.CannotHold(taker, new(price.Subject), "to_") : null);

    protected override DerivativesBook Tell(DerivativesBook book, PostingContext context, PartyId? to, string text) =>
        book.Notify(
            context,
            book.Listing.Members.Values()
                .Where(member => member.Id == (to ?? member.Id))
                .Select(member => new MemberNotice(member.Id, NoticeKind.Default, text))
        );

    protected override DerivativesBook Alert(
        DerivativesBook book,
        PostingContext context,
        IEnumerable<string> alerts
    ) => book.Alert(context, alerts);

    protected override DerivativesBook Suspend(DerivativesBook book, PartyId party, PostingContext context) =>
        UnconfirmedItems.CancelTransfers(book, party, context) with
        {
            Listing = book.Listing with { Barred = book.Listing.Barred.With(party, BarReason.Suspended) },
        };

    /// <summary>
    /// Secures the defaulter's assets. The house already holds the collateral, so this method cancels the movements
    /// that the defaulter had announced for later dates, and records its partial payments.
    /// </summary>
    protected override (DerivativesBook Book, DefaultCase Case) Seize(
        DerivativesBook book,
        DefaultCase open,
        Money[] paid,
        PostingContext context
    )
    {
        book = PaymentCollector.TakeAsPaid(book, context);
        var announced = book
            .Collateral.Announced.Rows()
            .Where(row => row.Value.Key.Member == open.Party)
            .Select(row => row.Key);
        return (
            book with
            {
                Collateral = book.Collateral with { Announced = book.Collateral.Announced.WithoutAll(announced) },
            },
            open with
            {
                Credit = paid.Sum(book.SharedData.NearestInCad),
            }
        );
    }

    protected override IEnumerable<string> Unpriced(DerivativesBook book, DefaultCase open) =>
        new MemberCloseOut(book, open).ToPrice().Where(subject => open.PriceOf(subject) is null);

    protected override IEnumerable<CloseOutPrice> StressedPrices(
        DerivativesBook book,
        DefaultCase open,
        string scenario,
        DateOnly today
    ) => new MemberCloseOut(book, open).StressedPrices(scenario, today);

    /// <summary>
    /// Closes out the defaulter, covers its losses as far as the house's capital, and credits any surplus back to the
    /// defaulter. All the defaults that have been open at the same time share one amount of the house's capital.
    /// </summary>
    protected override (DerivativesBook Book, LossSheet Sheet) CloseOut(
        DerivativesBook book,
        DefaultCase open,
        PostingContext context
    )
    {
        var (closed, losses, collateral) = new MemberCloseOut(book, open).CloseOut(context);

        // A closed default's last deadline was set when it closed, and is on the following business day. A deadline
        // after this default's declaration date therefore means that the two overlapped.
        var spent = book
            .Defaults.Cases.Values()
            .Where(other => other.Stage != DefaultStage.Closed || other.Deadline.Date > open.Declared)
            .Sum(other => other.AmountBorneBy(PartyId.House, WaterfallLayer.HouseCapital));
        var capital = Money.Truncated(book.SharedData.Get(RiskSettings.Capital), Currency.CAD).Amount;
        var sheet = CoverLosses(open.Party, losses, collateral, open.Credit, Math.Max(capital - spent, 0));
        var surplus = Money.Cad(
            sheet.Lines.Where(line => line.Layer == WaterfallLayer.Surplus).Sum(line => line.Amount)
        );
        CashItem[] returned = surplus.IsZero
            ? []
            : [new(open.Party, CashKind.Default, surplus, Reason: "What is left after its default")];
        return (closed with { Settlement = closed.Settlement.With(context, returned) }, sheet);
    }

    /// <summary>
    /// Returns the surviving members that share the loss. They share in proportion to their required clearing fund
    /// deposits, up to all that each has in that fund. Each can also be called for at most its required deposit times
    /// the setting <c>default.call-limit</c>.
    /// </summary>
    protected override IReadOnlyList<Survivor> Survivors(
        DerivativesBook book,
        DefaultCase open,
        Debt debt,
        DateOnly today
    ) =>
        [
            .. from member in book.Listing.Members.Values()
            where ClearingFundRegister.Contributes(book, member) && book.Defaults.Survives(member.Id)
            let held = Math.Max(ClearingFundRegister.HeldBy(book, member.Id, Pool.ClearingFund, today), 0)
            let required = ClearingFundRegister.RequiredOf(book, member.Id) is [var deposit, ..]
                ? deposit.Amount.Amount
                : held + open.AmountBorneBy(member.Id, WaterfallLayer.SurvivorsCollateral)
            let limit = Money.Truncated(required * book.SharedData.Get(RiskSettings.CallLimit), Currency.CAD).Amount
            select new Survivor(
                member.Id,
                required,
                held,
                Math.Max(limit - open.AmountBorneBy(member.Id, WaterfallLayer.Call), 0)
            ),
        ];

    /// <summary>
    /// Posts a survivor's share of the loss, or a recovery that repays the survivor. A paid call is posted into the
    /// survivor's clearing fund deposit and out again, so that report MA01 shows both the payment and its use.
    /// </summary>
    protected override DerivativesBook Post(
        DerivativesBook book,
        DefaultCase open,
        LossLine line,
        PostingContext context
    )
    {
        var fund = new CollateralKey(line.Bearer, Pool.ClearingFund, Asset.Cash(Currency.CAD));
        var used = new CollateralPosting(fund, -line.Amount, CollateralReason.Default);
        return line.Layer switch
        {
            WaterfallLayer.SurvivorsCollateral => book with { Collateral = book.Collateral.Post(context, used) },
            WaterfallLayer.Call => book with
            {
                Collateral = book.Collateral.Post(
                    context,
                    new CollateralPosting(fund, line.Amount, CollateralReason.PaidCall),
                    used
                ),
            },
            _ => book with
            {
                Settlement = book.Settlement.With(
                    context,
                    new CashItem(
                        line.Bearer,
                        CashKind.Default,
                        Money.Cad(-line.Amount),
                        Reason: $"A recovery from {open.Party}"
                    )
                ),
            },
        };
    }

    protected override IEnumerable<PartyId> NotReplenished(DerivativesBook book, DefaultCase open) =>
        open
            .Statement.Where(line =>
                line.Layer == WaterfallLayer.SurvivorsCollateral && book.Defaults.Survives(line.Bearer)
            )
            .Select(line => line.Bearer)
            .Distinct()
            .Where(member =>
                book.Payments.Open.Values()
                    .Any(payment => payment.Member == member && payment.Run == MarginRunKind.Fund)
            );

    protected override DerivativesBook AskToReplenish(DerivativesBook book, PostingContext context) =>
        ClearingFundSizing.CallDeficits(book, context);

    /// <summary>
    /// Returns the note that names a pool on a line of the loss statement. Rules read this note back from stored
    /// statements to identify the pool, so its wording must not change.
    /// </summary>
    private static string NoteOn(Pool pool) => $"The {pool.Text()} pool";
}
