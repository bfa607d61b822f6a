using CdsFunctions.Domain.Securities.Ledgers.Depository;
using CdsFunctions.Domain.Securities.Ledgers.Funds;
using CdsFunctions.Domain.Securities.Limits;
using CdsFunctions.Domain.Securities.Limits.Rings;
using CdsFunctions.Domain.Securities.Operations;

namespace CdsFunctions.Domain.Securities.RiskFunds;

[MemoryPackable]
public readonly partial record struct ContributionKey(PartyId Participant, Fund Fund) : IComparable<ContributionKey>
{
    public int CompareTo(ContributionKey other) => (Participant, Fund).CompareTo((other.Participant, other.Fund));
}

/// <param name="Isin">Null for cash, which is in CAD.</param>
/// <param name="Quantity">It is negative for a release.</param>
public sealed record ContributionRow(LedgerId Ledger, Fund Fund, Isin? Isin, decimal Quantity);

[MemoryPackable]
public sealed partial record CashContribution(ContributionKey Key, Money Amount, [property: Prose] string Reason);

public sealed record FundStanding(ContributionKey Key, Money Required, Money Pledged)
{
    public Money Shortfall => Money.Cad(Math.Max(Required.Amount - Pledged.Amount, 0));

    public Money Excess => Money.Cad(Math.Max(Pledged.Amount - Required.Amount, 0));
}

/// <summary>
/// Participants' collateral in the funds and pools. Securities are pledged to the ledger HOUSEFUNDS, so events and
/// mergers treat them as any pledge. Cash is held outside the funds accounts. A loss that falls on a contribution is
/// taken from its cash, which may leave that negative beside the securities.
/// </summary>
[MemoryPackable]
public sealed partial record Contributions(Table<ContributionKey, decimal> Cash, Journal<CashContribution> Postings)
{
    public static readonly Contributions Empty = new(new(), Journal.Empty<CashContribution>());

    public static RuleResult<SecuritiesBook> Apply(SecuritiesBook book, Instruction<ContributionRow> file)
    {
        var context = book.ContextOf(file.Envelope);
        return file.Fold(book with { Register = book.Register.WithHouseLedger(LedgerId.Funds) }, (current, row) =>
        {
            var key = new ContributionKey(book.Register.OwnerOf(row.Ledger), row.Fund);
            var (moved, refusal) =
                (
                    book.Register.NotOwner(file.Sender, row.Ledger, "ledger")
                    ?? SharedDataRules.NotTheHouse(key.Participant, "ledger")
                    ?? (file.Sender.IsHouse ? null : book.Register.NotActive(row.Ledger))
                )
                    is { } barred
                    ? (RowResult<SecuritiesBook>)barred
                : row.Isin is { } isin ? MoveSecurities(current, row, isin, context)
                : MoveCash(current, key, row.Quantity, file.Sender, context);
            return moved is null ? refusal!
                : row.Quantity < 0 && StandingOf(moved, key, context.Date).Shortfall is { IsZero: false } shortfall
                    ? Refused.LeavesDeficit.At("quantity", $"It would leave a shortfall of {shortfall}.")
                : moved with { Rings = moved.Rings.Outdated() };
        });
    }

    /// <summary>Each fund in which a participant has a requirement or collateral.</summary>
    public static IEnumerable<FundStanding> Standings(SecuritiesBook book, DateOnly today) =>
        book
            .Register.Participants.Values()
            .SelectMany(
                _ => Enum.GetValues<Fund>(),
                (participant, fund) => StandingOf(book, new(participant.Id, fund), today)
            )
            .Where(standing => !standing.Required.IsZero || !standing.Pledged.IsZero);

    public static FundStanding StandingOf(SecuritiesBook book, ContributionKey key, DateOnly today) =>
        new(
            key,
            Required(book, key),
            Money.Truncated(
                book.Contributions.Cash.Find(key)
                    + PledgesOf(book, key)
                        .Sum(pledge => pledge.Quantity * CollateralBasis.Value(book, pledge.Isin, today).UnitValue),
                Currency.CAD
            )
        );

    internal static IEnumerable<Pledge> PledgesOf(SecuritiesBook book, ContributionKey key) =>
        (book.Register.Ledgers.Contains(LedgerId.Funds) ? book.Register.LedgersOf(key.Participant) : []).SelectMany(
            ledger =>
                book.Pledges.Open.From(new(ledger, Prefix(key.Fund)))
                    .Select(row => row.Value)
                    .TakeWhile(pledge =>
                        pledge.Key.Pledgor == ledger
                        && pledge.Key.Id.StartsWith(Prefix(key.Fund), StringComparison.Ordinal)
                    )
                    .Where(pledge => pledge.Pledgee == LedgerId.Funds)
        );

    /// <summary>
    /// Gives back all that is in a fund. What a loss has taken beyond its cash is charged to the funds account.
    /// </summary>
    internal static SecuritiesBook Return(SecuritiesBook book, ContributionKey key, PostingContext context)
    {
        var cash = Money.Cad(book.Contributions.Cash.Find(key));
        book = PledgesOf(book, key)
            .Aggregate(book, (current, pledge) =>
                Pledging.Force(current, new(MovementReason.Release, pledge), context)
            );
        return book with
        {
            Contributions = book.Contributions.Post(context, new CashContribution(key, -cash, "Returned")),
            Funds = book.Funds.Post(
                context,
                book.Register.LedgersOf(key.Participant)
                    .Take(1)
                    .Select(ledger => new FundsPosting(ledger, LedgerId.Outside, cash, FundsReason.Contribution))
            ),
        };
    }

    internal Contributions Post(PostingContext context, params IReadOnlyCollection<CashContribution> postings)
    {
        var cash = Cash.Edit();
        foreach (var (key, amount, _) in postings)
        {
            cash.SetUnless(cash.Find(key) + amount.Amount == 0, key, cash.Find(key) + amount.Amount);
        }

        return new(cash.ToTable(), Postings.Append(context, postings.Where(posting => !posting.Amount.IsZero)));
    }

    private static string Prefix(Fund fund) => $"{fund}/";

    private static Money Required(SecuritiesBook book, ContributionKey key) =>
        book.Defaults.Has(key.Participant) ? default
        : key.Fund >= Fund.Pool ? Money.Cad(book.Rings.Places.Find(key.Participant)?.RequiredIn(key.Fund) ?? 0)
        : book.Register.Withdrawals.Find(key.Participant) is { HasLeft: true }
        && !book.Register.Participants[key.Participant].UsesCns
            ? default
        : key.Fund == Fund.DefaultFund ? book.DefaultFund.Shares.Find(key.Participant)?.Share ?? default
        : book.Fund.Latest.Find(key.Participant) is { } latest
            ? (key.Fund == Fund.SpecialCns ? latest.Surcharge : latest.Requirement)
        : default;

    private static RowResult<SecuritiesBook> MoveCash(
        SecuritiesBook book,
        ContributionKey key,
        decimal amount,
        PartyId sender,
        PostingContext context
    ) =>
        amount > 0 && !sender.IsHouse && book.SharedData.Get(Settings.Payments) == PaymentsMode.Confirmed
            ? Refused.WrongSender.At(
                "quantity",
                "Where payments are confirmed, only the operator reports that cash has come."
            )
        : amount < 0 && book.Contributions.Cash.Find(key) < -amount
            ? Refused.MoreThanHeld.At(
                "quantity",
                $"The fund holds {Money.Cad(book.Contributions.Cash.Find(key))} of yours in cash."
            )
        : book with
        {
            Contributions = book.Contributions.Post(
                context,
                new CashContribution(key, Money.Cad(amount), amount > 0 ? "Pledged" : "Released")
            ),
        };

    private static RowResult<SecuritiesBook> MoveSecurities(
        SecuritiesBook book,
        ContributionRow row,
        Isin isin,
        PostingContext context
    )
    {
        if (book.Register.Unknown(isin) is { } unknown)
        {
            return unknown;
        }

        // An event may have converted a pledge, which then keeps its old name.
        var quantity = (long)Math.Abs(row.Quantity);
        var present = PledgesOf(book, new(book.Register.OwnerOf(row.Ledger), row.Fund))
            .Where(pledge => pledge.Key.Pledgor == row.Ledger && pledge.Isin == isin)
            .MaxBy(pledge => pledge.Quantity);
        var asked = new Pledge(
            present?.Key
                ?? new(
                    row.Ledger,
                    FormattableString.Invariant($"{Prefix(row.Fund)}{isin}/{book.Pledges.Events.Count}")
                ),
            LedgerId.Funds,
            isin,
            quantity
        );
        if (row.Quantity < 0)
        {
            return quantity > (present?.Quantity ?? 0)
                ? Refused.MoreThanHeld.At("quantity", $"{row.Ledger} has pledged {present?.Quantity ?? 0} of it there.")
                : Pledging.Force(book, new(MovementReason.Release, asked), context);
        }

        var pledging = new PledgeEvent(MovementReason.Pledge, asked);
        return CollateralBasis.Value(book, isin, context.Date).UnitValue == 0
                ? Refused.NotEligible.At("isin", $"{isin} would count for nothing.")
            : new SecuritiesOperation(book, context).Try(Pledging.MovementFor(pledging.Action, asked)) is { } refusal
                ? refusal
            : Pledging.Force(book, pledging, context);
    }
}
