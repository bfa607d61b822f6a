using CdsFunctions.Domain.Derivatives;
using CdsFunctions.Domain.Derivatives.Collateral;
using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Derivatives.Settlement;
using CdsFunctions.Domain.Risk.Funds;

namespace CdsFunctions.Domain.Risk.Waterfall;

/// <summary>The default of a clearing member.</summary>
public sealed class MemberDefault : DefaultProcedure<DerivativesBook>
{
    public static readonly MemberDefault Procedure = new();

    protected override string PartyColumn => "member";

    public static Decision<DerivativesBook> Declare(DerivativesBook book, Instruction<DefaultDeclaration> file) =>
        file.Fold(book, (sofar, row) =>
            Procedure.CannotDefault(sofar, row.Party) is { } refusal
                ? refusal
                : Procedure.Declare(sofar, row.Party, row.Paid, book.StampOf(file.Envelope))
        );

    /// <summary>Losses are met in the rules' order. A client pool's margin meets only that pool's own loss.</summary>
    /// <param name="losses">By pool. A gain is negative.</param>
    /// <param name="collateral">By pool, with the two funds.</param>
    public static LossSheet Meet(
        PartyId member,
        IReadOnlyDictionary<Pool, decimal> losses,
        IReadOnlyDictionary<Pool, decimal> collateral,
        decimal capital
    )
    {
        var sheet = new LossSheet(member, [new(Service.Clearing, losses.Values.Sum(loss => Math.Max(loss, 0)))]);
        foreach (var pool in new[] { Pool.Gcm, Pool.NonGcm, Pool.Firm })
        {
            var (loss, note) = (losses.GetValueOrDefault(pool), $"The {pool.Text()} pool");
            var held = Math.Max(collateral.GetValueOrDefault(pool), 0) + Math.Max(-loss, 0);
            var usable = pool == Pool.Firm ? held : Math.Min(held, Math.Max(loss, 0));
            sheet.Record(new(Service.Clearing, Layer.Loss, member, Math.Max(loss, 0), note));
            sheet.Record(
                new(
                    Service.Clearing,
                    Layer.Surplus,
                    member,
                    held - usable + sheet.Meet(usable, Layer.Margin, _ => true, note: note),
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
                Service.Clearing,
                Layer.Surplus,
                member,
                sheet.Meet(deposit, Layer.ClearingFundDeposit, Service.Clearing),
                "The funds"
            )
        );
        sheet.Meet(capital, Layer.HouseCapital, _ => true, PartyId.House);
        return sheet;
    }

    protected override DefaultRegister Register(DerivativesBook book) => book.Defaults;

    protected override DerivativesBook With(DerivativesBook book, DefaultRegister register) =>
        book with
        {
            Defaults = register,
        };

    protected override Stamp StampOf(DerivativesBook book, Envelope envelope) => book.StampOf(envelope);

    protected override Refusal? Unknown(DerivativesBook book, PartyId party) => book.Listing.Unknown(party);

    protected override Refusal? BadPrice(DerivativesBook book, CloseOutPrice price) =>
        book.Listing.Unknown(new SeriesId(price.Subject))
        ?? (price.Taker is { } taker ? book.Listing.CannotHold(taker, new(price.Subject), "to_") : null);

    protected override DerivativesBook Tell(DerivativesBook book, Stamp stamp, PartyId? to, string text) =>
        book.Notify(
            stamp,
            book.Listing.Members.Values()
                .Where(member => member.Id == (to ?? member.Id))
                .Select(member => new MemberNotice(member.Id, NoticeKind.Default, text))
        );

    protected override DerivativesBook Alert(DerivativesBook book, Stamp stamp, IEnumerable<string> alerts) =>
        book with
        {
            Alerts = book.Alerts.Append(stamp, alerts),
        };

    protected override DerivativesBook Suspend(DerivativesBook book, PartyId party) =>
        book with
        {
            Listing = book.Listing with { Barred = book.Listing.Barred.With(party, Bar.Suspended) },
        };

    /// <summary>The house already holds its collateral. </summary>
    protected override (DerivativesBook Book, DefaultCase Case) Seize(
        DerivativesBook book,
        DefaultCase open,
        Money[] paid,
        Stamp stamp
    ) => (Collecting.TakeAsPaid(book, stamp), open with { Credit = paid.Sum(money => Cad(book, money)) });

    protected override IEnumerable<string> Unpriced(DerivativesBook book, DefaultCase open) =>
        PositionsOf(book, open.Party)
            .Where(row => !row.Value.Contracts.IsEmpty)
            .Select(row => row.Key.Series.Text)
            .Distinct()
            .Where(series => open.PriceOf(series) is null);

    protected override IEnumerable<CloseOutPrice> StressedPrices(
        DerivativesBook book,
        DefaultCase open,
        string scenario,
        DateOnly today
    )
    {
        var valuer = new Valuer(book, today, isEndOfDay: false);
        return Unpriced(book, open)
            .Select(series => new CloseOutPrice(
                open.Party,
                series,
                default,
                StressDay.StressedPrice(book, valuer.Of(new(series)), scenario)
            ));
    }

    protected override (DerivativesBook Book, LossSheet Sheet) CloseOut(
        DerivativesBook book,
        DefaultCase open,
        Stamp stamp
    )
    {
        var (member, valuer, positions) = (
            open.Party,
            new Valuer(book, stamp.Date, isEndOfDay: false),
            new OpenInterestEditor(book, stamp)
        );
        var (settled, owed) = TakeOverCash(book, member, stamp);
        foreach (var (key, holding) in PositionsOf(book, member))
        {
            var reported = open.PriceOf(key.Series.Text);
            var (price, product) = (reported?.Price ?? valuer.Of(key.Series).Price, book.Listing.ProductOf(key.Series));
            var taker =
                reported?.Taker is { } account && book.Listing.CannotHold(account, key.Series) is null
                    ? account
                    : Listing.HouseAccount.Id;
            positions.CloseOut(key, taker, price);
            owed.Add(
                (
                    book.Listing.Accounts[key.Account].Pool,
                    Money.DebitUpCreditDown(
                        ((holding.Contracts.Net * price.Value) - holding.Basis) * product.Multiplier,
                        product.Currency
                    )
                )
            );
        }

        var losses = owed.Select(row => (row.Pool, Loss: -Cad(book, row.Amount)))
            .Append((Pool.Firm, Loss: -open.Credit))
            .AggregateBy(row => row.Item1, 0m, (sum, row) => sum + row.Loss)
            .ToDictionary();
        var held = book.Collateral.Of(member).ToList();
        var collateral = held.AggregateBy(
                row => row.Key.Pool,
                0m,
                (sum, row) => sum + Cad(book, CollateralAccounts.Value(book, row.Key, row.Value, stamp.Date).Value)
            )
            .ToDictionary();
        var spent = book
            .Defaults.Cases.Values()
            .Where(other => other.Stage != DefaultStage.Closed)
            .Sum(other => other.Borne(PartyId.House, Layer.HouseCapital));
        var sheet = Meet(
            member,
            losses,
            collateral,
            Math.Max(Money.Truncated(book.Charter.Get(RiskSettings.Capital), Currency.CAD).Amount - spent, 0)
        );
        var surplus = Money.Cad(sheet.Lines.Where(line => line.Layer == Layer.Surplus).Sum(line => line.Amount));
        var closed = positions.ToBook() with
        {
            Payments = settled.Payments,
            Settlement = settled.Settlement.With(
                stamp,
                surplus.IsZero ? [] : [new(member, CashKind.Default, surplus, Reason: "What is left after its default")]
            ),
            Collateral = book.Collateral.Post(
                stamp,
                [.. held.Select(row => new CollateralPosting(row.Key, -row.Value, CollateralReason.Default))]
            ) with
            {
                Announced = book
                    .Collateral.Announced.Rows()
                    .Where(row => row.Value.Key.Member == member)
                    .Aggregate(book.Collateral.Announced, (table, row) => table.Without(row.Key)),
            },
            Gcm = book.Gcm.Without(member),
        };
        return (closed, sheet);
    }

    /// <summary>
    /// They share by their deposits, and are called for no more than a multiple of what is required of them.
    /// </summary>
    protected override IReadOnlyList<Survivor> Survivors(
        DerivativesBook book,
        DefaultCase open,
        Debt debt,
        DateOnly today
    ) =>
        [
            .. from member in book.Listing.Members.Values()
            where ClearingFund.Contributes(book, member) && book.Defaults.Survives(member.Id)
            let held = Math.Max(ClearingFund.HeldBy(book, member.Id, Pool.ClearingFund, today), 0)
            let required = ClearingFund.RequiredOf(book, member.Id) is [var deposit, ..]
                ? deposit.Amount.Amount
                : held + open.Borne(member.Id, Layer.SurvivorsCollateral)
            let limit = Money.Truncated(required * book.Charter.Get(RiskSettings.CallLimit), Currency.CAD).Amount
            select new Survivor(member.Id, required, held, Math.Max(limit - open.Borne(member.Id, Layer.Call), 0)),
        ];

    /// <summary>A call passes through the survivor's deposit, so that MA01 shows it come in and be used.</summary>
    protected override DerivativesBook Post(DerivativesBook book, DefaultCase open, LossLine line, Stamp stamp)
    {
        var fund = new CollateralKey(line.Bearer, Pool.ClearingFund, Asset.Cash(Currency.CAD));
        var used = new CollateralPosting(fund, -line.Amount, CollateralReason.Default);
        return line.Layer switch
        {
            Layer.SurvivorsCollateral => book with { Collateral = book.Collateral.Post(stamp, used) },
            Layer.Call => book with
            {
                Collateral = book.Collateral.Post(
                    stamp,
                    new CollateralPosting(fund, line.Amount, CollateralReason.PaidCall),
                    used
                ),
            },
            _ => book with
            {
                Settlement = book.Settlement.With(
                    stamp,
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
            .Statement.Where(line => line.Layer == Layer.SurvivorsCollateral && book.Defaults.Survives(line.Bearer))
            .Select(line => line.Bearer)
            .Distinct()
            .Where(member =>
                book.Payments.Open.Values().Any(payment => payment.Member == member && payment.Run == RunKind.Fund)
            );

    protected override DerivativesBook AskToReplenish(DerivativesBook book, Stamp stamp) =>
        ClearingFund.CallDeficits(book, stamp);

    private static decimal Cad(DerivativesBook book, Money money) =>
        Money.NearestHalfUp(book.Charter.InCad(money), Currency.CAD).Amount;

    private static IEnumerable<(AccountSeries Key, Holding Value)> PositionsOf(DerivativesBook book, PartyId member) =>
        book.Listing.AccountsOf(member).SelectMany(account => book.Positions.Of(account.Id));

    /// <summary>
    /// Ends its open payments and today's cash items, and returns what they came to, by pool. An unpaid call is no
    /// loss.
    /// </summary>
    private static (DerivativesBook Book, List<(Pool Pool, Money Amount)> Owed) TakeOverCash(
        DerivativesBook book,
        PartyId member,
        Stamp stamp
    )
    {
        var open = book.Payments.Open.Values().Where(payment => payment.Member == member).ToList();
        var today = book
            .Settlement.Cash.ItemsFor(stamp.Date, book.Charter.Calendar)
            .Where(item => item.Member == member)
            .ToList();
        var unpaid = open.Where(payment => payment.Run == RunKind.Evening)
            .SelectMany(payment =>
                book.Settlement.Cash.ItemsFor(payment.Issued.Date, book.Charter.Calendar)
                    .Where(item => item.Member == member && item.Amount.Currency == payment.Amount.Currency)
            );
        return (
            book with
            {
                Payments = book.Payments.With(
                    open.ConvertAll(payment => payment with { Paid = stamp.At, IsDefaulted = true })
                ),
                Settlement = book.Settlement.With(
                    stamp,
                    today.Select(item => new CashItem(
                        member,
                        CashKind.Default,
                        -item.Amount,
                        Reason: "Taken into its default"
                    ))
                ),
            },
            [
                .. unpaid
                    .Concat(today)
                    .Select(item =>
                        (item.Position is { } key ? book.Listing.Accounts[key.Account].Pool : Pool.Firm, item.Amount)
                    ),
            ]
        );
    }
}
