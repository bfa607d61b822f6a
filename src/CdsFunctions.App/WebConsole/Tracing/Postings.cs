using CdsFunctions.Domain.Securities.Ledgers.Funds;
using CdsFunctions.Formats.Securities.Ledgers;

namespace CdsFunctions.App.WebConsole.Tracing;

/// <param name="Number">Its place among its ledger's postings of that date, which never changes.</param>
public sealed record Posting(int Number, LedgerEntry Entry)
{
    public bool IsSettlement => Entry.IsSettlement;

    public string Link(PageRequestContext pageContext) =>
        pageContext.Link("posting", ("ledger", Entry.Account.Ledger), ("date", Entry.Context.Date), ("number", Number));
}

/// <summary>A payment, and the postings that add up to it. A positive amount is paid to the participant.</summary>
/// <param name="IsMade">If not, it is the funds balance as it stands.</param>
public sealed record Payment(DateOnly Date, Money Amount, bool IsMade, List<Posting> Postings);

/// <summary>One ledger's postings. Each date is read once, however often it is asked for.</summary>
public sealed class Postings(SecuritiesBook book, LedgerId ledger)
{
    /// <summary>No run of holidays is longer.</summary>
    private const int MostDaysUnpaid = 30;

    private readonly Dictionary<DateOnly, List<Posting>> read = [];

    public List<Posting> On(DateOnly date) =>
        read.TryGetValue(date, out var known)
            ? known
            : read[date] = [
                .. LedgerEntry
                    .On(book, date, one => one == ledger)
                    .OrderBy(entry => entry.Context.Entry)
                    .Select((entry, index) => new Posting(index + 1, entry)),
            ];

    public IEnumerable<Posting> SettledOvernight(DateOnly date) =>
        book.SharedData.When(Settings.StartOfDay, date) is var morning
            ? On(date).Where(posting => posting.IsSettlement && posting.Entry.Context.At < morning)
            : [];

    /// <summary>The date's payment, or if it has made none, that which is building up.</summary>
    public Payment PaymentOn(DateOnly date, Currency currency, Moment now)
    {
        var made = FundsOn(date, currency).FirstOrDefault(IsPayment);
        var last = made is null ? book.BusinessDate(now) : date;
        var amount = -made?.Entry.Amount
            ?? Money.Exactly(book.Funds.Balances.Find(new(ledger, currency)).Total, currency);
        var postings = FundsOn(last, currency).TakeWhile(posting => posting != made).ToList();

        // Back, a day at a time, to the payment before or to a day that began with nothing owed.
        for (
            var day = last.AddDays(-1);
            day > last.AddDays(-MostDaysUnpaid) && !Explains(postings);
            day = day.AddDays(-1)
        )
        {
            postings.InsertRange(0, FundsOn(day, currency));
        }

        var due = made is null ? NextExchange(currency, now) : date;
        return new(due, amount, made is not null, postings[(postings.FindLastIndex(IsPayment) + 1)..]);

        bool Explains(List<Posting> some) =>
            some.Exists(IsPayment) || some.Sum(posting => posting.Entry.Amount!.Value.Amount) == amount.Amount;
    }

    private static bool IsPayment(Posting posting) => posting.Entry.Reason is FundsReason.Payment;

    private DateOnly NextExchange(Currency currency, Moment now)
    {
        var (calendar, time) = (book.SharedData.Calendar, book.SharedData.Get(Settings.PaymentExchange));
        return calendar.NextPaymentDay(currency, calendar.BusinessDate(now, time).AddDays(-1));
    }

    private IEnumerable<Posting> FundsOn(DateOnly date, Currency currency) =>
        On(date).Where(posting => posting.Entry.Amount?.Currency == currency);
}
