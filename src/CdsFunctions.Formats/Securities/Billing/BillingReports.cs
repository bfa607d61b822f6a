using CdsFunctions.Domain.Securities.Billing;
using CdsFunctions.Formats.Reports;
using static CdsFunctions.Formats.Securities.SecuritiesReporting;

namespace CdsFunctions.Formats.Securities.Billing;

/// <summary>
/// Reports on the fees that the depository charges each ledger, and on the invoices that have been paid.
/// </summary>
internal static class BillingReports
{
    public static readonly Report Charges = OfLedgers<(Charge Charge, DateOnly Due)>(
        "000027",
        "Billing transactions, in CAD",
        StepNames.Close,
        (books, date) =>
            books
                .Securities.Bills.Charges.ItemsOn(date)
                .Select(charge => (charge, Invoicing.DueDate(books.Securities.SharedData, date))),
        row => row.Charge.Ledger,
        new()
        {
            { "ledger", row => row.Charge.Ledger },
            { "item", row => Cell.Word(row.Charge.Item) },
            { "count", row => row.Charge.Count },
            { "rate", row => Cell.Exact(row.Charge.Rate) },
            { "amount", row => -row.Charge.Amount },
            { "due", row => row.Due },
        }
    ) with
    {
        Subtotals = [new("ledger", "amount")],
    };

    public static readonly Report InvoicesPaid = OfLedgers<Invoice>(
        "invoices",
        "Invoices paid, in CAD",
        StepNames.ExchangePayments,
        (books, date) => books.Securities.Bills.Paid.ItemsOn(date),
        invoice => invoice.Key.Ledger,
        new()
        {
            { "ledger", invoice => invoice.Key.Ledger },
            { "month", invoice => invoice.Key.Month.Iso()[..7] },
            { "amount", invoice => -invoice.Amount },
        }
    );
}
