namespace CdsFunctions.Domain.Securities.Funds;

/// <summary>Each funds balance is paid or collected and returns to zero, unless today is a holiday of its currency.</summary>
internal static class PaymentExchange
{
    public static Worked Run(SecuritiesBook book, Stamp stamp)
    {
        var payments = book.Funds.Balances.Rows()
            .Where(row => book.Charter.Calendar.Moves(row.Key.Currency, stamp.Date))
            .Select(row => new FundsPosting(row.Key.Ledger, LedgerId.Outside, -row.Value, FundsReason.Payment))
            .ToList();
        return new(book with { Funds = book.Funds.Post(stamp, payments) }, $"Exchanged {Wording.Count(payments.Count, "payment")}.");
    }
}
