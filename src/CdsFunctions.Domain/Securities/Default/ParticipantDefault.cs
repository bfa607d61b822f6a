using CdsFunctions.Domain.Securities.Ledgers.Funds;
using CdsFunctions.Domain.Securities.Limits.Rings;
using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Domain.Securities.RiskFunds;
using CdsFunctions.Domain.Shared.Default;

namespace CdsFunctions.Domain.Securities.Default;

/// <summary>
/// The default procedure for a participant of the depository. A default is a participant's failure to pay what it owes.
/// The house suspends the defaulter, closes it out, and shares any remaining loss among the other participants, which
/// are called survivors.
/// </summary>
/// <remarks>
/// The base class runs the stages of a default, and this class supplies what is particular to the securities book. The
/// rules follow chapter 14 of CDS's guide "Participating in CDS Services". Sharing a loss in proportion to fund
/// requirements is this house's own rule.
/// </remarks>
public sealed class ParticipantDefault : DefaultProcedure<SecuritiesBook>
{
    public static readonly ParticipantDefault Procedure = new();

    protected override string PartyColumn => "participant";

    protected override DefaultRegister Register(SecuritiesBook book) => book.Defaults;

    protected override SecuritiesBook With(SecuritiesBook book, DefaultRegister register) =>
        book with
        {
            Defaults = register,
        };

    protected override PostingContext ContextOf(SecuritiesBook book, Envelope envelope) => book.ContextOf(envelope);

    protected override Refusal? Unknown(SecuritiesBook book, PartyId party) =>
        !party.IsHouse && book.Register.LedgersOf(party).Any()
            ? null
            : Refused.UnknownParticipant.At(PartyColumn, $"There is no participant {party} with a ledger.");

    protected override Refusal? BadPrice(SecuritiesBook book, CloseOutPrice price) =>
        book.Register.Unknown(Isin.Of(price.Subject));

    protected override SecuritiesBook Tell(SecuritiesBook book, PostingContext context, PartyId? to, string text) =>
        book.Announce(context, new Broadcast(text, to));

    protected override SecuritiesBook Alert(SecuritiesBook book, PostingContext context, IEnumerable<string> alerts) =>
        book.Alert(context, alerts);

    protected override SecuritiesBook Suspend(SecuritiesBook book, PartyId party, PostingContext context) =>
        book with
        {
            Register = book.Register with
            {
                Suspended = book
                    .Register.LedgersOf(party)
                    .Aggregate(book.Register.Suspended, (table, ledger) => table.With(ledger, true)),
            },
        };

    protected override SecuritiesBook Reinstate(SecuritiesBook book, PartyId party) =>
        book with
        {
            Register = book.Register with
            {
                Suspended = book.Register.Suspended.WithoutAll(book.Register.LedgersOf(party)),
            },
            Recheck = SettlementRecheckSet.Everything,
        };

    protected override (SecuritiesBook Book, DefaultCase Case) Seize(
        SecuritiesBook book,
        DefaultCase open,
        Money[] paid,
        PostingContext context
    ) => new ParticipantCloseOut(book, open, context).Seize(paid);

    protected override IEnumerable<string> Unpriced(SecuritiesBook book, DefaultCase open) =>
        ParticipantCloseOut
            .ToPrice(book, open)
            .Where(item => open.PriceOf($"{item.Isin}", item.Currency) is null)
            .Select(item => $"{item.Isin}")
            .Distinct();

    /// <summary>
    /// Returns the close-out prices for a default drill: each position's mark price, and each collateral security's
    /// latest price, moved as the stress scenario says.
    /// </summary>
    protected override IEnumerable<CloseOutPrice> StressedPrices(
        SecuritiesBook book,
        DefaultCase open,
        string scenario,
        DateOnly today
    ) =>
        from item in ParticipantCloseOut.ToPrice(book, open)
        let last = item.Currency is { } currency
            ? (currency, book.Positions.MarkOf(item.Isin, currency)!.Value)
            : book.Prices.InEither(item.Isin, today) ?? default
        orderby item.Currency is not null
        select new CloseOutPrice(
            open.Party,
            $"{item.Isin}",
            last.Item1,
            new(
                decimal.Round(
                    last.Item2.Value * (1 + (book.Stress.MoveOf(scenario, $"{item.Isin}") ?? 0)),
                    Price.Decimals
                )
            )
        );

    protected override (SecuritiesBook Book, LossSheet Sheet) CloseOut(
        SecuritiesBook book,
        DefaultCase open,
        PostingContext context
    ) => new ParticipantCloseOut(book, open, context).CloseOut();

    /// <summary>
    /// Returns the survivors that bear one of the defaulter's debts: the lender for a line of credit, the participants
    /// that use CNS for a CNS loss, and the defaulter's credit ring for a debit under a cap.
    /// </summary>
    /// <remarks>
    /// Each survivor is weighted by its requirement in the first fund of the debt's service. Only collateral that was
    /// pledged for that service counts, because a survivor's collateral never covers a loss in another service.
    /// </remarks>
    protected override IReadOnlyList<Survivor> Survivors(
        SecuritiesBook book,
        DefaultCase open,
        Debt debt,
        DateOnly today
    )
    {
        var ring = RingOf(book, open.Party, debt.Service);
        var funds = FundsFor(debt.Service, ring);
        return
        [
            .. from participant in book.Register.Participants.Values()
            where
                book.Defaults.Survives(participant.Id)
                && book.Register.LedgersOf(participant.Id).Any(ledger => book.Register.SuccessorOf(ledger) == ledger)
            where
                debt.Service switch
                {
                    DebtService.LineOfCredit => participant.Id == debt.Lender,
                    DebtService.Cns => participant.UsesCns,
                    _ => RingOf(book, participant.Id, debt.Service) == ring,
                }
            let standings = Array.ConvertAll(funds, fund =>
                Contributions.StatusOf(book, new(participant.Id, fund), today)
            )
            select new Survivor(
                participant.Id,
                standings.FirstOrDefault()?.Required.Amount ?? 0,
                standings.Sum(standing => Math.Max(standing.Pledged.Amount, 0))
            ),
        ];
    }

    /// <summary>
    /// Posts one line of the default's statement: a share that is taken from a survivor's collateral, a share that a
    /// survivor has paid, or a repayment from a recovery. A share of collateral is charged to the cash part of the
    /// survivor's contributions.
    /// </summary>
    protected override SecuritiesBook Post(SecuritiesBook book, DefaultCase open, LossLine line, PostingContext context)
    {
        List<CashContribution> charges = [];
        var left = line.Layer == WaterfallLayer.SurvivorsCollateral ? line.Amount : 0;
        foreach (
            var key in FundsFor(line.Service, RingOf(book, open.Party, line.Service))
                .Select(fund => new ContributionKey(line.Bearer, fund))
        )
        {
            var charge = Math.Clamp(Contributions.StatusOf(book, key, context.Date).Pledged.Amount, 0, left);
            charges.Add(new(key, Money.Cad(-charge), $"The default of {open.Party}"));
            left -= charge;
        }

        // The house has taken over the defaulter's debits, so each share that a survivor bears is credited to the
        // house's ledger, from the bank outside. A recovery is credited to the party that bore the loss.
        var ledger =
            line.Layer == WaterfallLayer.Recovery && !line.Bearer.IsHouse
                ? book.Register.SuccessorOf(book.Register.LedgersOf(line.Bearer).First())
                : LedgerId.House;
        return book with
        {
            Contributions = book.Contributions.Post(context, charges),
            Funds = book.Funds.Post(
                context,
                [
                    new(
                        ledger,
                        LedgerId.Outside,
                        Money.Cad(line.Layer == WaterfallLayer.Recovery ? -line.Amount : line.Amount),
                        FundsReason.Default
                    ),
                ]
            ),
        };
    }

    /// <summary>
    /// Returns the survivors whose collateral this default used, and that still have a shortfall in a fund of that
    /// service.
    /// </summary>
    protected override IEnumerable<PartyId> NotReplenished(SecuritiesBook book, DefaultCase open) =>
        open
            .Statement.Where(line =>
                line.Layer == WaterfallLayer.SurvivorsCollateral && book.Defaults.Survives(line.Bearer)
            )
            .Where(line =>
                FundsFor(line.Service, RingOf(book, open.Party, line.Service))
                    .Any(fund =>
                        !Contributions.StatusOf(book, new(line.Bearer, fund), book.Collateral.PricedOn).Shortfall.IsZero
                    )
            )
            .Select(line => line.Bearer)
            .Distinct();

    /// <summary>
    /// Returns the category whose credit ring a participant belongs to for one service. Returns null for the
    /// non-contributing ring, which holds the receivers of credit that are not in that currency's pool, and the
    /// participants that have no category.
    /// </summary>
    private static Category? RingOf(SecuritiesBook book, PartyId participant, DebtService service) =>
        book.Register.Participants[participant].Category is var category
        && category == Category.Receiver
        && !CreditRings
            .TermsOf(book, participant)
            .Pools.HasFlag(service == DebtService.UsdCap ? ReceiverPools.Usd : ReceiverPools.Cad)
            ? null
            : category;

    /// <summary>
    /// Returns the funds in which survivors' collateral covers a loss in one service, in the order of use. No fund
    /// backs a line of credit or the non-contributing ring.
    /// </summary>
    private static Fund[] FundsFor(DebtService service, Category? ring) =>
        service == DebtService.Cns ? [Fund.ParticipantFund, Fund.DefaultFund]
        : service == DebtService.LineOfCredit || ring is null ? []
        : [service == DebtService.UsdCap ? Fund.UsdPool : Fund.Pool];
}
