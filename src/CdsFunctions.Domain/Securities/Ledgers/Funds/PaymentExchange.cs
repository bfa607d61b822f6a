using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Domain.Shared.Default;

namespace CdsFunctions.Domain.Securities.Ledgers.Funds;

/// <summary>Identifies a payment by the date of its payment exchange and by its ledger and currency.</summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PaymentKey(DateOnly Date, FundsKey Account) : IComparable<PaymentKey>
{
    public int CompareTo(PaymentKey other) => (Date, Account).CompareTo((other.Date, other.Account));
}

/// <summary>Whether a payment of the payment exchange has been made.</summary>
public enum PaymentStatus : byte
{
    /// <summary>
    /// The payment was confirmed on time, or was assumed to be made because the house does not require confirmations.
    /// </summary>
    Made = 0,

    /// <summary>The operator has yet to confirm the payment, and the deadline has not passed.</summary>
    Awaited = 1,

    /// <summary>The deadline has passed without a confirmation.</summary>
    Missing = 2,

    /// <summary>The payment was confirmed after it had been flagged as missing.</summary>
    MadeLate = 3,

    /// <summary>The payment was never made, and has become part of a default.</summary>
    Defaulted = 4,
}

/// <summary>
/// One row of a <c>payment-confirmations</c> file, in which the operator reports that a payment was made.
/// </summary>
/// <param name="Amount">The amount of the payment without its sign, whether the ledger paid or was paid.</param>
public sealed record PaymentConfirmation(PaymentKey Key, decimal Amount);

/// <summary>
/// The payment exchange: the daily step, at 16:00 by default, in which each ledger pays what it owes or is paid what it
/// is owed. Each funds balance then returns to zero, unless today is a holiday of its currency.
/// </summary>
/// <remarks>
/// For example, a ledger with a balance of −1,475.00 pays that amount, which is posted to it as +1,475.00. The payment
/// exchange is CDS's practice. The two modes of the setting <c>payments.mode</c> are this house's own: <c>auto</c>
/// assumes that every payment is made, and <c>confirmed</c> waits for the operator to report each one.
/// </remarks>
public static class PaymentExchange
{
    /// <summary>
    /// Returns the payments of one day's exchange. An amount is positive if the ledger pays, and negative if the ledger
    /// is paid.
    /// </summary>
    public static IEnumerable<FundsPosting> On(SecuritiesBook book, DateOnly date) =>
        book.Funds.Postings.ItemsOn(date).Where(posting => posting.Reason == FundsReason.Payment);

    public static PaymentKey KeyOf(FundsPosting payment, DateOnly date) =>
        new(date, new(payment.Ledger, payment.Amount.Currency));

    /// <summary>
    /// Applies a <c>payment-confirmations</c> file. Refuses a row unless its payment is awaited or missing, and the row
    /// gives the payment's exact amount.
    /// </summary>
    public static RuleResult<SecuritiesBook> Confirm(SecuritiesBook book, Instruction<PaymentConfirmation> file)
    {
        var amounts = file
            .Lines.Select(line => line.Row.Key.Date)
            .Distinct()
            .SelectMany(
                date => On(book, date),
                (date, payment) => (Key: KeyOf(payment, date), Amount: Math.Abs(payment.Amount.Amount))
            )
            .ToDictionary();
        return file.Fold(book, (current, row) =>
        {
            var status = current.Payments.Find(row.Key);
            return status is not (PaymentStatus.Awaited or PaymentStatus.Missing)
                    ? Refused.UnknownPayment.At(
                        "ledger",
                        $"No payment of {row.Key.Account.Ledger} in {row.Key.Account.Currency} is awaited for {row.Key.Date.Iso()}."
                    )
                : amounts[row.Key] != row.Amount
                    ? Refused.UnknownPayment.At(
                        "amount",
                        $"The payment is {Money.Exactly(amounts[row.Key], row.Key.Account.Currency)}."
                    )
                : current with
                {
                    Payments = current.Payments.With(
                        row.Key,
                        status == PaymentStatus.Missing ? PaymentStatus.MadeLate : PaymentStatus.Made
                    ),
                };
        });
    }

    /// <summary>
    /// Runs the payment exchange: posts a payment that brings each funds balance to zero and, in <c>confirmed</c> mode,
    /// records each participant's payment as awaited. Skips a currency that has a holiday today, and the ledgers of a
    /// defaulter whose close-out is still waiting for prices.
    /// </summary>
    internal static StepOutcome<SecuritiesBook> Run(SecuritiesBook book, PostingContext context)
    {
        var due = book
            .Funds.Balances.Rows()
            .Where(row => book.SharedData.Calendar.IsPaymentDay(row.Key.Currency, context.Date))
            .Where(row =>
                book.Defaults.Cases.Find(book.Register.OwnerOf(row.Key.Ledger))
                    is not { Stage: DefaultStage.AwaitingPrices }
            )
            .ToList();
        var payments = due.Where(row => row.Value.Total != 0)
            .Select(row => new FundsPosting(
                row.Key.Ledger,
                LedgerId.Outside,
                Money.Exactly(-row.Value.Total, row.Key.Currency),
                FundsReason.Payment
            ))
            .Where(payment => payment.Ledger != LedgerId.Outside)
            .ToList();
        var funds = book.Funds.Post(context, payments);

        // The payment covered the marks as well as the rest of the balance, so the part that is marks returns to zero
        // too.
        var balances = funds.Balances.Edit();
        due.ForEach(row =>
            balances.SetOrRemove(balances.Find(row.Key).Total == 0, row.Key, balances.Find(row.Key) with { Marks = 0 })
        );
        var statuses = book.Payments.Edit();
        foreach (
            var payment in payments.Where(payment =>
                book.SharedData.Get(Settings.Payments) == PaymentsMode.Confirmed && !payment.Ledger.BelongsToHouse
            )
        )
        {
            statuses.Set(KeyOf(payment, context.Date), PaymentStatus.Awaited);
        }

        var paid = book with { Funds = funds with { Balances = balances.ToTable() }, Payments = statuses.ToTable() };
        return new(paid, $"Exchanged {Wording.Count(payments.Count, "payment")}.");
    }

    /// <summary>
    /// Runs the step at the payment deadline: flags each of today's payments that is still awaited as missing, and
    /// tells the ledger's owner and the operator.
    /// </summary>
    internal static StepOutcome<SecuritiesBook> FlagMissing(SecuritiesBook book, PostingContext context)
    {
        var missing = On(book, context.Date)
            .Where(payment => book.Payments.Find(KeyOf(payment, context.Date)) == PaymentStatus.Awaited)
            .ToList();
        var notices = missing.ConvertAll(payment => new Broadcast(
            payment.Amount.Amount > 0
                ? $"The payment of {payment.Amount} from {payment.Ledger} is missing."
                : $"The payment of {-payment.Amount} to {payment.Ledger} is missing.",
            book.Register.OwnerOf(payment.Ledger)
        ));
        var flagged = book with
        {
            Payments = missing.Aggregate(book.Payments, (table, payment) =>
                table.With(KeyOf(payment, context.Date), PaymentStatus.Missing)
            ),
            Broadcasts = book.Broadcasts.Append(context, notices),
        };
        return new(
            flagged,
            $"Flagged {Wording.Count(missing.Count, "missing payment")}.",
            notices.ConvertAll(notice => notice.Text)
        );
    }
}
