using CdsFunctions.Domain.Derivatives.Margin.Settlement;
using CdsFunctions.Domain.Derivatives.Positions.Confirmations;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin.Collateral;

/// <param name="Quantity">It is negative for a withdrawal.</param>
/// <param name="ValueDate">Null for the business day on which it arrives.</param>
[MemoryPackable]
public sealed partial record CollateralMovement(CollateralKey Key, decimal Quantity, DateOnly? ValueDate) : IProposal
{
    public ItemTerms Terms() =>
        new("deposit", Key.Member, DerivativesSettings.GcmCalculation, Key.Covers?.Series, null, null, $"{this}.");

    public RowResult<DerivativesBook> Confirm(
        DerivativesBook book,
        Confirmation confirmation,
        PostingContext context
    ) => CollateralMovements.Post(book, this, context);

    public override string ToString() =>
        FormattableString.Invariant(
            $"{Key.Member}'s {(Quantity > 0 ? "deposit" : "withdrawal")} of {Math.Abs(Quantity):0.##} {Key.Asset}"
        );
}

/// <summary>Deposits and withdrawals of collateral.</summary>
public static class CollateralMovements
{
    public static RuleResult<DerivativesBook> Move(DerivativesBook book, Instruction<CollateralMovement> file)
    {
        var context = book.ContextOf(file.Envelope);
        var required = new Requirements(context.At);
        return file.Fold(Collecting.TakeAsPaid(book, context), (current, row) =>
        {
            var (key, date) = (row.Key, row.ValueDate ?? context.Date);
            if (
                (
                    book.Listing.NotOwn(file.Sender, key.Member)
                    ?? (key.Covers is { } covers ? book.Listing.Unknown(covers.Account) : null)
                ) is
                { } notOwn
            )
            {
                return notOwn;
            }

            row = row with
            {
                Key = key with
                {
                    Pool = key.Covers is { } position ? book.Listing.AccountOf(position.Account).Pool : key.Pool,
                },
                ValueDate = date,
            };
            if (
                (
                    MovementChecks.NotEligible(current, row, context.Date)
                    ?? MovementChecks.Untimely(current, row, context)
                    ?? MovementChecks.NeedsNotice(current, row, context.Date)
                ) is
                { } refusal
            )
            {
                return refusal;
            }

            var announced = current.Collateral.Announced;
            return date == context.Date
                ? Make(current, row, required, isVouchedFor: file.Sender.IsHouse, context)
                : current with
                {
                    Collateral = current.Collateral with
                    {
                        Announced = announced.With(new(date, announced.On(date).Count()), row),
                    },
                };
        });
    }

    /// <summary>Makes the movements that were announced for today. A withdrawal is checked only now.</summary>
    internal static StepOutcome<DerivativesBook> MoveAnnounced(DerivativesBook book, PostingContext context)
    {
        var due = book.Collateral.Announced.Rows().TakeWhile(row => row.Key.Date <= context.Date).ToList();
        var required = new Requirements(context.At);
        foreach (var (answerKey, movement) in due)
        {
            book = book with
            {
                Collateral = book.Collateral with { Announced = book.Collateral.Announced.Without(answerKey) },
            };
            var (moved, refusal) = Make(book, movement, required, isVouchedFor: false, context);
            book = moved
                ?? book.Notify(
                    context,
                    new MemberNotice(
                        movement.Key.Member,
                        NoticeKind.Collateral,
                        $"{movement} is refused, with {refusal!.Code}. {refusal.Message}"
                    )
                );
        }

        return new(book, due is [] ? "" : $"Took up {Wording.Count(due.Count, "announced movement")}.");
    }

    internal static DerivativesBook Post(DerivativesBook book, CollateralMovement movement, PostingContext context) =>
        book with
        {
            Collateral = book.Collateral.Post(
                context,
                new CollateralPosting(
                    movement.Key,
                    movement.Quantity,
                    movement.Quantity > 0 ? CollateralReason.Deposit : CollateralReason.Withdrawal
                )
            ),
            Margins = book.Margins.Outdated(),
        };

    /// <summary>Where payments are confirmed, a deposit counts only on the operator's word.</summary>
    private static RowResult<DerivativesBook> Make(
        DerivativesBook book,
        CollateralMovement movement,
        Requirements required,
        bool isVouchedFor,
        PostingContext context
    )
    {
        var (key, quantity, _) = movement;
        if (quantity > 0)
        {
            required.Forget(key);
            return isVouchedFor || book.SharedData.Get(Settings.Payments) == PaymentsMode.Auto
                ? Post(book, movement, context)
                : UnconfirmedItems.Propose(book, movement, PartyId.House, context);
        }

        if (book.Collateral.Balances.Find(key) is var held && held < -quantity)
        {
            return Refused.MoreThanHeld.At(
                "quantity",
                FormattableString.Invariant($"{key.Member} has {held:0.##} {key.Asset} on deposit there.")
            );
        }

        var after = Post(book, movement, context);
        required.Forget(key);
        var deficits = PoolCover
            .Of(
                after,
                key.Member,
                [
                    .. required.Of(after, key.Member),
                    .. UnpaidLosses(book, key.Member, context.Date),
                    .. book.FundRequirementsOf(key.Member),
                ],
                [],
                context.Date
            )
            .Where(cover => cover.Pool == key.Pool && !cover.Call.IsZero)
            .Select(cover => cover.Call)
            .ToList();
        required.Forget(key);
        return deficits is []
            ? after
            : Refused.LeavesDeficit.At(
                "quantity",
                $"It would leave the {key.Pool.Text()} pool short by {string.Join(" and ", deficits)}."
            );
    }

    /// <summary>
    /// A cash-settled option has left the margin before its loss is paid, so collateral must stay for that.
    /// </summary>
    private static IEnumerable<PoolRequirement> UnpaidLosses(DerivativesBook book, PartyId member, DateOnly today) =>
        book
            .Settlement.Cash.ItemsFor(today, book.SharedData.Calendar)
            .Where(item => item is { Kind: CashKind.Final, Amount.Amount: < 0 } && item.Member == member)
            .Select(item => new PoolRequirement(
                member,
                book.Listing.AccountOf(item.Position!.Value.Account).Pool,
                -item.Amount
            ));

    /// <summary>
    /// Each member's requirement now, worked out once for a file unless a specific deposit changes it.
    /// </summary>
    private sealed class Requirements(Moment at)
    {
        private readonly Dictionary<PartyId, PoolRequirement[]> known = [];

        public PoolRequirement[] Of(DerivativesBook book, PartyId member) =>
            known.TryGetValue(member, out var pools)
                ? pools
                : known[member] = PoolRequirement.Of(Margining.Intraday(book, at).Requirements(member));

        public void Forget(CollateralKey moved)
        {
            if (moved.Covers is not null)
            {
                known.Remove(moved.Member);
            }
        }
    }
}
