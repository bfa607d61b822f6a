using CdsFunctions.Domain.Derivatives.Margin.Settlement;
using CdsFunctions.Domain.Derivatives.Positions.Confirmations;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin.Collateral;

/// <summary>
/// A request to deposit or withdraw collateral, from one row of a <c>collateral</c> file. When <c>payments.mode</c> is
/// <c>confirmed</c>, a deposit waits as a proposal until the operator confirms it.
/// </summary>
/// <param name="Quantity">
/// The amount of cash, number of shares or face value to deposit. Negative for a withdrawal.
/// </param>
/// <param name="ValueDate">
/// The date on which to make the movement. Null means the business day on which the request arrives.
/// </param>
[MemoryPackable]
public sealed partial record CollateralMovement(CollateralKey Key, decimal Quantity, DateOnly? ValueDate) : IProposal
{
    public ItemTerms Terms() =>
        new("deposit", Key.Member, DerivativesSettings.GcmCalculation, Key.Covers?.Series, null, null, $"{this}.");

    /// <summary>Posts the deposit, once the operator has confirmed it.</summary>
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

/// <summary>
/// Makes members' deposits and withdrawals of collateral. A withdrawal is refused if it would leave its pool in deficit
/// at current positions and prices.
/// </summary>
public static class CollateralMovements
{
    /// <summary>
    /// Applies a <c>collateral</c> file. A movement for the current business day is made at once, unless it needs the
    /// operator's confirmation. A movement with a later value date is stored until that date.
    /// </summary>
    public static RuleResult<DerivativesBook> Move(DerivativesBook book, Instruction<CollateralMovement> file)
    {
        var context = book.ContextOf(file.Envelope);
        var required = new Requirements(context.At);
        return file.Fold(PaymentCollector.TakeAsPaid(book, context), (current, row) =>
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

    /// <summary>
    /// Makes the stored movements whose value date has come, in the morning's first collateral step. A withdrawal is
    /// checked against the member's holdings and requirements only now, and the member is notified if it is refused.
    /// </summary>
    internal static StepOutcome<DerivativesBook> MoveAnnounced(DerivativesBook book, PostingContext context)
    {
        var due = book.Collateral.Announced.Rows().TakeWhile(row => row.Key.Date <= context.Date).ToList();
        var required = new Requirements(context.At);
        foreach (var (key, movement) in due)
        {
            book = book with
            {
                Collateral = book.Collateral with { Announced = book.Collateral.Announced.Without(key) },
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

        return new(book, due is [] ? "" : $"Processed {Wording.Count(due.Count, "scheduled collateral movement")}.");
    }

    /// <summary>Posts a movement without any checks, and discards the cached margin requirements.</summary>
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

    /// <summary>
    /// Makes a deposit, or checks and makes a withdrawal. When <c>payments.mode</c> is <c>confirmed</c>, a deposit
    /// counts only after the operator confirms it.
    /// </summary>
    /// <param name="isVouchedFor">
    /// True if the operator sent the movement, so that it needs no further confirmation.
    /// </param>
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
    /// Returns a member's losses on cash-settled options that are not yet in a daily settlement. An exercised option
    /// stops being margined before its loss is paid, so enough collateral must stay to cover that loss.
    /// </summary>
    private static IEnumerable<PoolRequirement> UnpaidLosses(DerivativesBook book, PartyId member, DateOnly today) =>
        book
            .Settlement.Cash.ItemsSincePreviousBusinessDay(today, book.SharedData.Calendar)
            .Where(item => item is { Kind: CashKind.Final, Amount.Amount: < 0 } && item.Member == member)
            .Select(item => new PoolRequirement(
                member,
                book.Listing.AccountOf(item.Position!.Value.Account).Pool,
                -item.Amount
            ));

    /// <summary>
    /// Caches each member's current margin requirements while one file or step is processed. A member's requirements
    /// are recalculated only when one of its specific deposits changes.
    /// </summary>
    private sealed class Requirements(Moment at)
    {
        private readonly Dictionary<PartyId, PoolRequirement[]> known = [];

        public PoolRequirement[] Of(DerivativesBook book, PartyId member) =>
            known.TryGetValue(member, out var pools)
                ? pools
                : known[member] = PoolRequirement.Of(MarginCalculator.Intraday(book, at).Requirements(member));

        public void Forget(CollateralKey moved)
        {
            if (moved.Covers is not null)
            {
                known.Remove(moved.Member);
            }
        }
    }
}
