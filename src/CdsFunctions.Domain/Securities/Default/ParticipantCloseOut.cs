using CdsFunctions.Domain.Securities.Ledgers.Depository;
using CdsFunctions.Domain.Securities.Ledgers.Funds;
using CdsFunctions.Domain.Securities.Limits;
using CdsFunctions.Domain.Securities.Limits.Rings;
using CdsFunctions.Domain.Securities.Operations;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Domain.Securities.RiskFunds;
using CdsFunctions.Domain.Shared.Default;

namespace CdsFunctions.Domain.Securities.Default;

/// <summary>
/// Works out what a defaulting participant owes and what assets it has, and applies the assets to the debts in the
/// order that the rules set. <see cref="Seize"/> runs when the default is declared, and <see cref="CloseOut"/> when the
/// wait for close-out prices ends.
/// </summary>
/// <remarks>
/// <para>
/// To close out is to replace the defaulter's CNS positions at market prices and to sell its collateral. The rules
/// follow sections 14.6 to 14.8 of CDS's guide "Participating in CDS Services". Debts and proceeds are in CAD.
/// </para>
/// <para>
/// For example, the defaulter was to receive 1,000 shares marked at 10.00, which are closed out at 9.00. The loss is
/// 1,000.00. If the defaulter's only asset is 600.00 in the participant fund, 400.00 is left for the survivors to bear.
/// </para>
/// </remarks>
internal sealed class ParticipantCloseOut(SecuritiesBook book, DefaultCase open, PostingContext context)
{
    private static readonly DebtService[] Caps = [DebtService.Cap, DebtService.UsdCap];

    /// <summary>
    /// The account that holds the securities seized from the defaulter. The account is in the defaulter's own suspended
    /// ledger, so that whatever a corporate event pays on the securities is added to the defaulter's assets.
    /// </summary>
    private static readonly ShortCode TakenCode = ShortCode.Of("CATAKEN");

    private readonly HashSet<LedgerId> ledgers = [.. book.Register.LedgersOf(open.Party)];
    private readonly bool isReceiver = book.Register.Participants[open.Party].Category == Category.Receiver;
    private readonly List<Movement> movements = [];
    private readonly List<FundsPosting> postings = [];

    /// <summary>
    /// Returns the securities that need a close-out price. A CNS position needs a price in its own currency. Collateral
    /// and overdrawn holdings may be priced in any currency, and are returned with a null currency.
    /// </summary>
    public static IEnumerable<(Isin Isin, Currency? Currency)> ToPrice(SecuritiesBook book, DefaultCase open)
    {
        var own = book.Register.LedgersOf(open.Party).ToHashSet();
        return book
            .Positions.Open.Rows()
            .Where(row => own.Contains(row.Key.Ledger))
            .Select(row => (row.Key.Isin, (Currency?)row.Key.Currency))
            .Concat(
                Taken(book, open)
                    .Select(row => row.Key.Isin)
                    .Concat(
                        Enum.GetValues<Fund>()
                            .SelectMany(fund => Contributions.PledgesOf(book, new(open.Party, fund)))
                            .Select(pledge => pledge.Isin)
                    )
                    .Select(isin => (isin, (Currency?)null))
            )
            .Distinct();
    }

    /// <summary>
    /// Runs at the close. In a close-out the house sells, in advance, the securities that the defaulter was to receive,
    /// which overdraws the close-out ledger's segregated account. This step covers that overdraft with the securities
    /// that the survivors have since delivered.
    /// </summary>
    public static StepOutcome<SecuritiesBook> HandOver(SecuritiesBook book, PostingContext context)
    {
        var (general, owed) = (LedgerAccount.General(LedgerId.CloseOut), LedgerAccount.Segregated(LedgerId.CloseOut));
        var moves =
            from row in book.Register.Ledgers.Contains(LedgerId.CloseOut) ? book.Holdings.Balances.Rows() : []
            where row.Key.Place == owed
            let quantity = Math.Min(-row.Value, book.Holdings.Balances.Find(new(row.Key.Isin, general)))
            where quantity > 0
            select new Movement(row.Key.Isin, general, owed, quantity, MovementReason.Default);
        return new(book with { Holdings = book.Holdings.Move(context, [.. moves]) }, "");
    }

    /// <summary>
    /// Takes over the defaulter's assets and debts when the default is declared. The securities in its general and
    /// collateral accounts are seized, except securities that others have pledged to it. Its debits are reduced first
    /// by its credit balances and then by its partial payments, each in the same currency.
    /// </summary>
    /// <param name="paid">The partial payments that the defaulter has made.</param>
    public (SecuritiesBook Book, DefaultCase Case) Seize(Money[] paid)
    {
        var unpaid = book
            .Payments.Rows()
            .Where(row =>
                ledgers.Contains(row.Key.Account.Ledger) && row.Value is PaymentStatus.Awaited or PaymentStatus.Missing
            )
            .Select(row => row.Key)
            .ToList();
        var missed = unpaid.ConvertAll(key =>
            (Key: key.Account, Value: book.After(StepNames.ExchangePayments, key.Date).Funds.Balances.Find(key.Account))
        );
        missed.ForEach(row =>
            postings.Add(
                new(
                    row.Key.Ledger,
                    LedgerId.Outside,
                    Money.Exactly(row.Value.Total, row.Key.Currency),
                    FundsReason.Default
                )
            )
        );
        var (debts, credits) = TakeOverFunds(
            missed,
            unpaid
                .DistinctBy(key => key.Account)
                .ToDictionary(key => key.Account, key => book.After(StepNames.ExchangePayments, key.Date))
        );

        var sheet = new LossSheet(open.Party, debts);
        debts.ForEach(debt =>
            sheet.Record(
                new(
                    debt.Service,
                    WaterfallLayer.Loss,
                    open.Party,
                    debt.Amount,
                    debt.Service == DebtService.Cns ? "Unpaid marks" : debt.Lender?.Text
                )
            )
        );
        var credit =
            credits.Sum(money =>
                sheet.Cover(book.SharedData.NearestInCad(money), WaterfallLayer.SetOff, debt =>
                    debt.Currency == money.Currency
                )
            )
            + paid.Sum(money =>
                sheet.Cover(book.SharedData.NearestInCad(money), WaterfallLayer.PartialPayment, debt =>
                    debt.Currency == money.Currency
                )
            );
        postings.AddRange(
            paid.Select(money => new FundsPosting(LedgerId.House, LedgerId.Outside, money, FundsReason.Default))
        );
        movements.AddRange(
            book.Holdings.Balances.Rows()
                .Where(row =>
                    ledgers.Contains(row.Key.Ledger)
                    && row.Key.Place.CountsAsCollateral
                    && row.Key.Place.Account != LedgerAccount.PledgedCode
                )
                .Select(row => new Movement(
                    row.Key.Isin,
                    row.Key.Place,
                    new(row.Key.Ledger, TakenCode),
                    row.Value,
                    MovementReason.Default
                ))
        );
        var seized = Posted(book) with
        {
            Payments = unpaid.Aggregate(book.Payments, (table, key) => table.With(key, PaymentStatus.Defaulted)),
            Rings = book.Rings.Outdated(),
        };
        return (seized, open with { Debts = [.. sheet.Left], Credit = credit, Statement = [.. sheet.Lines] });
    }

    /// <summary>
    /// Closes out the defaulter's CNS positions, buys the securities that its overdrawn accounts lack, sells its
    /// collateral, and applies the proceeds to its debts. Returns the book, and the loss sheet with the debts that
    /// remain.
    /// </summary>
    /// <remarks>
    /// Any surplus is credited to the defaulter. A gain on the close-out covers only CNS debts, and the rest of the
    /// gain stays with the house for the CNS service.
    /// </remarks>
    public (SecuritiesBook Book, LossSheet Sheet) CloseOut()
    {
        // Marks and entitlements may have been posted to the defaulter's funds since the default was declared.
        var (later, credits) = TakeOverFunds([], []);
        var (closed, gain) = ClosePositions();
        gain -= Taken(book, open).Where(row => row.Value < 0).Sum(row => BuyIn(row.Key, -row.Value));
        var sheet = new LossSheet(open.Party, [.. open.Debts, .. later, new(DebtService.Cns, Math.Max(-gain, 0))]);
        later.ForEach(debt =>
            sheet.Record(
                new(
                    debt.Service,
                    WaterfallLayer.Loss,
                    open.Party,
                    debt.Amount,
                    debt.Lender?.Text ?? "Since the declaration"
                )
            )
        );
        sheet.Record(new(DebtService.Cns, WaterfallLayer.Loss, open.Party, Math.Max(-gain, 0), "Close-out"));
        var credit =
            open.Credit
            + credits.Sum(money =>
                sheet.Cover(book.SharedData.NearestInCad(money), WaterfallLayer.SetOff, debt =>
                    debt.Currency == money.Currency
                )
            );
        sheet.Record(
            new(
                DebtService.Cns,
                WaterfallLayer.Surplus,
                PartyId.House,
                sheet.Cover(Math.Max(gain, 0), WaterfallLayer.CloseOutGain, DebtService.Cns),
                "Close-out gains stay with CNS"
            )
        );

        var accounts = Taken(book, open)
            .Where(row => row.Value > 0)
            .Sum(row => Sell(row.Key.Place, row.Key.Isin, row.Value));
        Dictionary<Fund, decimal> funds = [];
        foreach (var key in Enum.GetValues<Fund>().Select(fund => new ContributionKey(open.Party, fund)))
        {
            var (pledges, cash) = (
                Contributions.PledgesOf(book, key).ToList(),
                Money.Cad(book.Contributions.Cash.Find(key))
            );
            closed = pledges.Aggregate(closed, (current, pledge) =>
                Pledging.ApplyUnchecked(current, new(MovementReason.Seizure, pledge), context)
            );
            closed = closed with
            {
                Contributions = closed.Contributions.Post(context, new CashContribution(key, -cash, "Its own default")),
            };
            funds[key.Fund] = Math.Max(
                cash.Amount
                    + pledges.Sum(pledge => Sell(LedgerAccount.General(LedgerId.Funds), pledge.Isin, pledge.Quantity)),
                0
            );
        }

        var surplus = ApplyCollateral(sheet, accounts, funds, credit);
        sheet.Record(new(DebtService.Cap, WaterfallLayer.Surplus, open.Party, surplus));
        postings.Add(
            new(LedgerId.House, LedgerId.Outside, Money.Cad(accounts + funds.Values.Sum()), FundsReason.Default)
        );
        postings.Add(new(ledgers.Min(), LedgerId.House, Money.Cad(surplus), FundsReason.Default));
        return (Posted(closed), sheet);
    }

    /// <summary>
    /// Returns the holdings that were seized from the defaulter, and any of its holdings that a claim has overdrawn. An
    /// overdrawn holding has a negative quantity.
    /// </summary>
    private static IEnumerable<(HoldingKey Key, long Value)> Taken(SecuritiesBook book, DefaultCase open)
    {
        var own = book.Register.LedgersOf(open.Party).ToHashSet();
        return book
            .Holdings.Balances.Rows()
            .Where(row => own.Contains(row.Key.Ledger) && (row.Key.Place.Account == TakenCode || row.Value < 0));
    }

    /// <summary>
    /// Applies the defaulter's collateral to its debts, and returns the total that is left over. Each kind of
    /// collateral first covers the debts for which it was pledged, and what remains then covers the other debts.
    /// </summary>
    /// <param name="accounts">The proceeds of the securities that were seized from the defaulter's accounts.</param>
    /// <param name="funds">The proceeds of the defaulter's contribution to each fund and pool.</param>
    /// <param name="credit">
    /// The credit balances and partial payments that were not used against debits in their own currency.
    /// </param>
    private decimal ApplyCollateral(LossSheet sheet, decimal accounts, Dictionary<Fund, decimal> funds, decimal credit)
    {
        var special =
            sheet.Cover(funds[Fund.SpecialCns], WaterfallLayer.SpecialCollateral, DebtService.Cns)
            + sheet.Cover(funds[Fund.SpecialPool], WaterfallLayer.SpecialCollateral, Caps);
        var cns =
            sheet.Cover(funds[Fund.ParticipantFund], WaterfallLayer.ParticipantFund, DebtService.Cns)
            + sheet.Cover(funds[Fund.DefaultFund], WaterfallLayer.DefaultFund, DebtService.Cns);
        var pools =
            sheet.Cover(funds[Fund.Pool], WaterfallLayer.PoolContribution, DebtService.Cap)
            + sheet.Cover(funds[Fund.UsdPool], WaterfallLayer.PoolContribution, DebtService.UsdCap);
        accounts = InTurn(
            accounts,
            WaterfallLayer.SettlementAccounts,
            isReceiver
                ? [DebtService.LineOfCredit, DebtService.Cap, DebtService.UsdCap]
                : [DebtService.Cap, DebtService.LineOfCredit]
        );
        pools = InTurn(pools, WaterfallLayer.PoolContribution, [DebtService.LineOfCredit, DebtService.UsdCap]);
        special = sheet.Cover(special, WaterfallLayer.SpecialCollateral, [DebtService.LineOfCredit, .. Caps]);
        return sheet.Cover(special + cns + pools + accounts + credit, WaterfallLayer.Excess, _ => true);

        decimal InTurn(decimal amount, WaterfallLayer layer, DebtService[] services) =>
            services.Aggregate(amount, (left, service) => sheet.Cover(left, layer, service));
    }

    /// <summary>
    /// Moves each of the defaulter's funds balances to the house, and returns the debits as debts and the credit
    /// balances as credits.
    /// </summary>
    /// <remarks>
    /// A debit is attributed first to unpaid marks, then to the cap, then to the lines of credit, and any excess to the
    /// cap again. For example, take a debit of 1,000 that includes 100 of marks, with a cap of 500 and a line of 300.
    /// The debts are 100 to CNS, 300 to the lender, and 600 under the cap.
    /// </remarks>
    /// <param name="missed">The balances that the defaulter failed to pay at a payment exchange.</param>
    /// <param name="whenDue">
    /// The book as of each missed payment. Caps and lines are read from that book, because a lender may have reduced
    /// its line since.
    /// </param>
    private (List<Debt> Debts, List<Money> Credits) TakeOverFunds(
        List<(FundsKey Key, FundsBalance Value)> missed,
        Dictionary<FundsKey, SecuritiesBook> whenDue
    )
    {
        List<Debt> debts = [];
        List<Money> credits = [];
        foreach (
            var rows in book
                .Funds.Balances.Rows()
                .Where(row => ledgers.Contains(row.Key.Ledger))
                .Concat(missed)
                .GroupBy(row => row.Key, row => row.Value)
        )
        {
            var (key, total) = (rows.Key, Money.Exactly(rows.Sum(balance => balance.Total), rows.Key.Currency));
            postings.Add(new(key.Ledger, LedgerId.House, -total, FundsReason.Default));
            if (total.Amount >= 0)
            {
                credits.Add(total);
                continue;
            }

            var marks = Math.Clamp(-rows.Sum(balance => balance.Marks), 0, -total.Amount);
            var (rest, limits) = (-total.Amount - marks, whenDue.GetValueOrDefault(key, book));
            Owe(DebtService.Cns, marks, null);
            foreach (
                var (line, terms) in limits
                    .Credit.Lines.Rows()
                    .Where(row => (row.Key.Borrower, row.Key.Currency) == (key.Ledger, key.Currency))
            )
            {
                var drawn = Math.Clamp(rest - CreditLines.CapOf(limits, key), 0, terms.Confirmed);
                Owe(DebtService.LineOfCredit, drawn, book.Register.OwnerOf(line.Lender));
                rest -= drawn;
            }

            Owe(isReceiver && key.Currency == Currency.USD ? DebtService.UsdCap : DebtService.Cap, rest, null);

            void Owe(DebtService service, decimal amount, PartyId? lender) =>
                debts.Add(
                    new(
                        service,
                        book.SharedData.NearestInCad(Money.Exactly(amount, key.Currency)),
                        lender,
                        key.Currency
                    )
                );
        }

        return (debts.FindAll(debt => debt.Amount > 0), credits);
    }

    /// <summary>
    /// Moves each of the defaulter's CNS positions to the house's close-out ledger, which buys or sells in the market
    /// at the close-out price. The survivors' positions therefore settle as they would have without the default.
    /// Returns the book and the gain in CAD, which is negative for a loss.
    /// </summary>
    private (SecuritiesBook Book, decimal Gain) ClosePositions()
    {
        var positions = new PositionEditor(book.Positions);
        decimal gain = 0;
        foreach (
            var (key, (quantity, mark, since, _)) in book
                .Positions.Open.Rows()
                .Where(row => ledgers.Contains(row.Key.Ledger))
        )
        {
            var (security, price) = (
                book.Register.Securities[key.Isin],
                open.PriceOf($"{key.Isin}", key.Currency)?.Price ?? mark
            );
            var own = Money.DebitUpCreditDown(security.ValueOf(quantity, price.Value - mark.Value), key.Currency);
            positions.Add(key, -quantity, mark, Activity.CO, context.Date);
            positions.Add(key with { Ledger = LedgerId.CloseOut }, quantity, mark, Activity.CO, since);
            movements.Add(
                quantity < 0
                    ? new(
                        key.Isin,
                        LedgerAccount.Vault,
                        LedgerAccount.General(LedgerId.CloseOut),
                        -quantity,
                        MovementReason.Default
                    )
                    : new(
                        key.Isin,
                        LedgerAccount.Segregated(LedgerId.CloseOut),
                        LedgerAccount.Vault,
                        quantity,
                        MovementReason.Default
                    )
            );
            postings.Add(
                new(
                    LedgerId.CloseOut,
                    LedgerId.Outside,
                    Money.NearestHalfUp(security.ValueOf(quantity, price.Value), key.Currency),
                    FundsReason.Default,
                    key.Isin
                )
            );
            postings.Add(new(LedgerId.House, LedgerId.CloseOut, own, FundsReason.Default, key.Isin));
            gain += book.SharedData.NearestInCad(own);
        }

        var closed = positions.ToPositions(context);
        return (book with { Positions = closed, BuyIns = book.BuyIns.ReduceToPositions(closed, context) }, gain);
    }

    /// <summary>
    /// Buys the securities that an overdrawn account lacks, at the close-out price or else the latest price, and
    /// returns the cost in CAD.
    /// </summary>
    private decimal BuyIn(HoldingKey key, long quantity)
    {
        var (currency, price) = open.PriceOf($"{key.Isin}") is { } reported
            ? (reported.Currency, reported.Price)
            : book.Prices.InEither(key.Isin, context.Date) ?? default;
        var cost = Money.RoundedUp(book.Register.Securities[key.Isin].ValueOf(quantity, price.Value), currency);
        movements.Add(new(key.Isin, LedgerAccount.Vault, key.Place, quantity, MovementReason.Default));
        postings.Add(new(LedgerId.House, LedgerId.Outside, -cost, FundsReason.Default, key.Isin));
        return book.SharedData.NearestInCad(cost);
    }

    /// <summary>
    /// Sells seized securities, and returns the proceeds in CAD. Securities that have no close-out price are sold for
    /// their value as collateral, after the haircut.
    /// </summary>
    private decimal Sell(LedgerAccount account, Isin isin, long quantity)
    {
        movements.Add(new(isin, account, LedgerAccount.Vault, quantity, MovementReason.Default));
        return open.PriceOf($"{isin}") is { } price
            ? book.SharedData.NearestInCad(
                Money.Truncated(book.Register.Securities[isin].ValueOf(quantity, price.Price.Value), price.Currency)
            )
            : Money
                .Truncated(quantity * CollateralBasis.Value(book, isin, context.Date).UnitValue, Currency.CAD)
                .Amount;
    }

    /// <summary>
    /// Posts the collected movements and funds postings. Also clears the marks recorded on the defaulter's funds
    /// balances, because the house has taken the marks over with the rest of each balance.
    /// </summary>
    private SecuritiesBook Posted(SecuritiesBook changed)
    {
        var funds = changed.Funds.Post(context, postings);
        var balances = funds.Balances.Edit();
        foreach (var (key, balance) in funds.Balances.Rows().Where(row => ledgers.Contains(row.Key.Ledger)))
        {
            balances.SetOrRemove(balance.Total == 0, key, balance with { Marks = 0 });
        }

        return changed with
        {
            Register = changed.Register.WithHouseLedger(LedgerId.CloseOut),
            Holdings = changed.Holdings.Move(context, movements),
            Funds = funds with { Balances = balances.ToTable() },
            Recheck = SettlementRecheckSet.Everything,
        };
    }
}
