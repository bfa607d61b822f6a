using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Reference;
using CdsFunctions.Domain.Shared.Default;

namespace CdsFunctions.Domain.Derivatives.Margin.Settlement;

/// <param name="Amount">Without its sign.</param>
/// <param name="At">When the money came, if that was before the operator reported it.</param>
public sealed record PaymentReport(long Number, decimal Amount, Moment? At);

/// <summary>
/// Collects payments. By default each is taken as made at its deadline. Where payments are confirmed, the operator
/// reports each that a member makes, and a late one is fined.
/// </summary>
public static class Collecting
{
    public static RuleResult<DerivativesBook> Confirm(DerivativesBook book, Instruction<PaymentReport> file) =>
        file.Fold(book, (current, row) =>
        {
            var paid = row.At ?? file.At;
            return current.Payments.Open.Find(row.Number) is not { Amount.Amount: < 0 } payment
                    ? Refused.UnknownPayment.At(
                        "payment",
                        $"No payment {row.Number} is awaited.",
                        "Give its number as in the report member-payments."
                    )
                : -payment.Amount.Amount != row.Amount
                    ? Refused.UnknownPayment.At(
                        "amount",
                        $"The payment is {-payment.Amount}.",
                        "Report it once all of it has come."
                    )
                : paid < payment.Issued.At || paid > file.At
                    ? Refused.WrongDate.At("paid_at", $"It can have been paid only from {payment.Issued.At} until now.")
                : paid > payment.Due ? PayLate(current, payment with { Paid = paid }, book.ContextOf(file.Envelope))
                : Pay(current, [payment with { Paid = paid }], book.ContextOf(file.Envelope));
        });

    /// <summary>Takes as made what has fallen due and needs no confirmation, and flags the rest.</summary>
    internal static StepOutcome<DerivativesBook> CollectDue(DerivativesBook book, PostingContext context)
    {
        var paid = DueWithoutConfirmation(book, context);
        book = Pay(book, paid, context);
        var overdue = book
            .Payments.Open.Values()
            .Where(payment => payment.Due <= context.At && !payment.IsOverdue && !book.Defaults.Has(payment.Member))
            .Select(payment => payment with { IsOverdue = true })
            .ToList();
        var notices = overdue.ConvertAll(payment => new MemberNotice(
            payment.Member,
            NoticeKind.Overdue,
            $"{payment.Member}'s payment {payment.Number}, of {-payment.Amount}, was due at {payment.Due} and is missing."
        ));
        return new(
            book.Notify(context, notices) with
            {
                Payments = book.Payments.With(overdue),
            },
            paid.Count + overdue.Count == 0
                ? ""
                : $"Took {Wording.Count(paid.Count, "payment")} as made, and flagged {overdue.Count} as missing.",
            notices.ConvertAll(notice => notice.Text)
        );
    }

    /// <summary>For a deadline that has passed since the last step.</summary>
    internal static DerivativesBook TakeAsPaid(DerivativesBook book, PostingContext context) =>
        Pay(book, DueWithoutConfirmation(book, context), context);

    private static List<MemberPayment> DueWithoutConfirmation(DerivativesBook book, PostingContext context) =>
        [
            .. book
                .Payments.Open.Values()
                .Where(payment =>
                    payment.Due <= context.At
                    && (
                        payment.Amount.Amount >= 0
                        || (book.SharedData.Get(Settings.Payments) == PaymentsMode.Auto && !payment.IsOverdue)
                    )
                )
                .Where(payment =>
                    book.Defaults.Cases.Find(payment.Member) is not { Stage: DefaultStage.AwaitingPrices }
                )
                .Select(payment => payment with { Paid = payment.Due }),
        ];

    /// <summary>A paid call becomes cash collateral.</summary>
    private static DerivativesBook Pay(DerivativesBook book, List<MemberPayment> payments, PostingContext context) =>
        book with
        {
            Payments = book.Payments.With(payments),
            Collateral = book.Collateral.Post(
                context,
                [
                    .. payments
                        .SelectMany(payment => payment.Calls)
                        .Select(call => new CollateralPosting(
                            new(call.Member, call.Pool, Asset.Cash(call.Amount.Currency)),
                            call.Amount.Amount,
                            CollateralReason.PaidCall
                        )),
                ]
            ),
        };

    private static DerivativesBook PayLate(DerivativesBook book, MemberPayment payment, PostingContext context)
    {
        var days = book.SharedData.Get(DerivativesSettings.FineDays);
        var missed = book.Payments.Late.Find(payment.Member) ?? [];
        var earlier = missed.Count(due => due <= payment.Due && due.Date >= payment.Due.Date.AddDays(-days));
        var scale = book.SharedData.Get(DerivativesSettings.Fines);
        var fine = Money.Exactly(scale[Math.Min(earlier, scale.Length - 1)], Currency.CAD);
        var reason =
            $"Payment {payment.Number} was due at {payment.Due} and came at {payment.Paid}, after {Wording.Count(earlier, "late payment")} in {days} days.";
        book = Pay(book, [payment with { Fine = fine }], context)
            .Notify(context, new MemberNotice(payment.Member, NoticeKind.Fine, $"{reason} The fine is {fine}."));
        return book with
        {
            Payments = book.Payments with { Late = book.Payments.Late.With(payment.Member, [.. missed, payment.Due]) },
            Settlement = book.Settlement.With(
                context,
                new CashItem(payment.Member, CashKind.Fine, -fine, Reason: reason)
            ),
        };
    }
}
