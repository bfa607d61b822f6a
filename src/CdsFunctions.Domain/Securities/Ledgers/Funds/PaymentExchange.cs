using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Domain.Shared.Default;

namespace CdsFunctions.Domain.Securities.Ledgers.Funds;

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct PaymentKey(DateOnly Date, FundsKey Account) : IComparable<PaymentKey>
{
    public int CompareTo(PaymentKey other) => (Date, Account).CompareTo((other.Date, other.Account));
}

public enum PaymentStatus : byte
{
    /// <summary>Taken as made, or confirmed on time.</summary>
    Made = 0,
    Awaited = 1,
    Missing = 2,
    MadeLate = 3,

    /// <summary>It was never made, and has become part of a default.</summary>
    Defaulted = 4,
}

/// <param name="Amount">Without its sign.</param>
public sealed record PaymentConfirmation(PaymentKey Key, decimal Amount);

/// <summary>
/// Each funds balance is paid or collected and returns to zero, unless today is a holiday of its currency.
/// </summary>
public static class PaymentExchange
{
    public static IEnumerable<FundsPosting> On(SecuritiesBook book, DateOnly date) =>
        book.Funds.Postings.ItemsOn(date).Where(posting => posting.Reason == FundsReason.Payment);

    public static PaymentKey KeyOf(FundsPosting payment, DateOnly date) =>
        new(date, new(payment.Ledger, payment.Amount.Currency));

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

    internal static StepOutcome<SecuritiesBook> Run(SecuritiesBook book, PostingContext context)
    {
        var due = book
            .Funds.Balances.Rows()
            .Where(row => book.SharedData.Calendar.Moves(row.Key.Currency, context.Date))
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

        // The marks have now been paid with the rest.
        var balances = funds.Balances.Edit();
        due.ForEach(row =>
            balances.SetUnless(balances.Find(row.Key).Total == 0, row.Key, balances.Find(row.Key) with { Marks = 0 })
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
