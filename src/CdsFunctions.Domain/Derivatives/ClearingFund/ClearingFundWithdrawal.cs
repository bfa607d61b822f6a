using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Derivatives.ClearingFund;

/// <summary>
/// A member that leaves is repaid within some days of its last open item. A default stops that clock.
/// </summary>
public static class ClearingFundWithdrawal
{
    public static RuleResult<DerivativesBook> Take(DerivativesBook book, Instruction<WithdrawalNotice> file) =>
        file.Fold(book, (current, row) =>
        {
            var (member, leavers) = (row.Participant, current.Fund.Leavers);
            return book.Listing.NotOwn(file.Sender, member) is { } refusal ? refusal
                : leavers.Contains(member) != row.Cancels
                    ? Refused.WrongStatus.At(
                        "action",
                        row.Cancels ? $"{member} has given no notice." : $"{member} has already given notice."
                    )
                : leavers.Find(member)?.Repaid is not null && !file.Sender.IsHouse
                    ? Refused.WrongSender.At("action", "Only the operator can admit a member again.")
                : current with
                {
                    Fund = current.Fund with
                    {
                        Leavers = row.Cancels
                            ? leavers.Without(member)
                            : leavers.With(member, new(member, book.BusinessDate(file.At))),
                    },
                    Listing = leavers.Find(member)?.Repaid is null
                        ? current.Listing
                        : current.Listing with
                        {
                            Barred = current.Listing.Barred.Without(member),
                        },
                };
        });

    internal static DerivativesBook Follow(DerivativesBook book, PostingContext context)
    {
        var untilNext = book.SharedData.Calendar.NextBusinessDay(context.Date).DayNumber - context.Date.DayNumber;
        foreach (
            var leaver in book
                .Fund.Leavers.Values()
                .Where(leaver =>
                    leaver.Repaid is null && !book.Defaults.AnyOpen() && !book.Defaults.Has(leaver.Member)
                )
        )
        {
            // Its last item closed on the previous business day at the latest, and it is repaid on the last day that is
            // in time.
            var member = leaver.Member;
            var left = leaver.DaysLeft
                ?? book.SharedData.Get(RiskSettings.LeaverDays)
                    - (context.Date.DayNumber - book.SharedData.Calendar.PreviousBusinessDay(context.Date).DayNumber);
            var followed =
                HasOpenItems(book, member) ? leaver with { DaysLeft = null }
                : left >= untilNext ? leaver with { DaysLeft = left - untilNext }
                : leaver with { DaysLeft = 0, Repaid = context.Date };
            book = book with { Fund = book.Fund with { Leavers = book.Fund.Leavers.With(member, followed) } };
            if (followed.Repaid is not null)
            {
                var deposits = book
                    .Collateral.Of(member)
                    .Where(row => !row.Key.Pool.IsMargin())
                    .Select(row => new CollateralPosting(row.Key, -row.Value, CollateralReason.Withdrawal));
                book = book.Notify(
                    context,
                    new MemberNotice(
                        member,
                        NoticeKind.Fund,
                        "You have left the clearing house, and your deposits in the funds are repaid."
                    )
                ) with
                {
                    Collateral = book.Collateral.Post(context, [.. deposits]),
                    Listing = book.Listing with { Barred = book.Listing.Barred.With(member, Bar.Left) },
                };
            }
        }

        return book;
    }

    private static bool HasOpenItems(DerivativesBook book, PartyId member) =>
        book.Listing.AccountsOf(member).Any(account => book.Positions.Of(account.Id).Any())
        || book.FixedIncome.BondsOf(member).Any()
        || book.Deliveries.Open.Values().Any(delivery => delivery.Position.Account.Member == member)
        || book.Payments.Open.Values().Any(payment => payment.Member == member && payment.Run != MarginRunKind.Fund);
}
