using CdsFunctions.Domain.Securities.Billing;
using CdsFunctions.Domain.Securities.Ledgers.Depository;
using CdsFunctions.Domain.Securities.Ledgers.Funds;
using CdsFunctions.Domain.Securities.Operations;
using static CdsFunctions.Formats.Reports.SecuritiesReporting;

namespace CdsFunctions.Formats.Reports;

public static class LedgerReports
{
    public static readonly Layout<LedgerEntry> Entries = new()
    {
        { "ledger", entry => entry.Account.Ledger },
        { "account", entry => entry.Account.Account },
        { "isin", entry => entry.Isin },
        { "quantity", entry => entry.Quantity },
        { "currency", entry => entry.Amount?.Currency.ToString() },
        { "amount", entry => Cell.Maybe(entry.Amount) },
        { "reason", entry => Cell.Word(entry.Reason) },
        { "other_ledger", entry => entry.Other },
        { "event_id", entry => entry.Event },
        {
            "sub_type",
            entry => entry.Reason is MovementReason.Claim or FundsReason.Claim ? LedgerEntry.ClaimSubType : null
        },
    };

    public static readonly Layout<Pledge> Pledges = new()
    {
        { "pledge_id", pledge => pledge.Key.Id },
        { "pledgor", pledge => pledge.Key.Pledgor },
        { "pledgee", pledge => pledge.Pledgee },
        { "isin", pledge => pledge.Isin },
        { "quantity", pledge => pledge.Quantity },
    };

    internal static readonly Report<(HoldingKey Key, long Quantity)> HoldingsAtClose = OfLedgers<(
        HoldingKey Key,
        long Quantity
    )>(
        "holdings",
        "Holdings at the close",
        StepNames.Close,
        Holdings,
        row => row.Key.Ledger,
        new()
        {
            { "ledger", row => row.Key.Ledger },
            { "account", row => row.Key.Place.Account },
            { "isin", row => row.Key.Isin },
            { "quantity", row => row.Quantity },
        }
    );

    public static readonly Report[] All =
    [
        HoldingsAtClose,
        OfLedgers<LedgerBalance>(
            "000084",
            "Ledger balances at the close, in securities and funds",
            StepNames.Close,
            Balances,
            row => row.Ledger,
            new()
            {
                { "ledger", row => row.Ledger },
                { "account", row => row.Account },
                { "asset", row => row.Asset },
                { "opening", row => Cell.Exact(row.Closing - row.Change) },
                { "change", row => Cell.Exact(row.Change) },
                { "closing", row => Cell.Exact(row.Closing) },
            }
        ),
        OfLedgers<LedgerEntry>(
            "postings",
            "Every movement of securities and funds, with its reason",
            StepNames.Close,
            (books, date) =>
                LedgerEntry.On(books.Securities, date, books.Shown()).OrderBy(entry => entry.Context.Entry),
            entry => entry.Account.Ledger,
            new() { { Entries, entry => entry }, { "time", entry => entry.Context.At } }
        ) with
        {
            IsTradeLevel = true,
        },
        OfLedgers<(FundsPosting Payment, PaymentStatus Status)>(
            "payments",
            "Payments at the payment exchange",
            StepNames.ExchangePayments,
            (books, date) =>
                PaymentExchange
                    .On(books.Securities, date)
                    .Select(payment => (payment, books.Securities.Payments.Find(PaymentExchange.KeyOf(payment, date)))),
            row => row.Payment.Ledger,
            new()
            {
                { "ledger", row => row.Payment.Ledger },
                { "currency", row => row.Payment.Amount.Currency },
                { "amount", row => -row.Payment.Amount },
                { "status", row => Cell.Word(row.Status) },
            }
        ),
        new Report<Pledge>(
            "pledges",
            "Pledges open at the close",
            StepNames.Close,
            (books, date) => books.AtClose(date).Pledges.Open.Values(),
            (books, pledge) => [books.OwnerOf(pledge.Key.Pledgor), books.OwnerOf(pledge.Pledgee)],
            Pledges
        ),
        OfLedgers<(Charge Charge, DateOnly Due)>(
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
        },
        OfLedgers<Invoice>(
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
        ),
    ];

    private static IEnumerable<(HoldingKey Key, long Quantity)> Holdings(ReportSource books, DateOnly date) =>
        books
            .AtClose(date)
            .Holdings.Balances.Rows()
            .Where(row => row.Key.Ledger != LedgerId.Outside)
            .Shown(books, row => row.Key.Ledger)
            .OrderBy(row => row.Key.Place.Account);

    private static IEnumerable<LedgerBalance> Balances(ReportSource books, DateOnly date)
    {
        var book = books.AtClose(date);
        var holdings = Holdings(books, date)
            .Select(row => new LedgerBalance(
                row.Key.Ledger,
                row.Key.Place.Account.ToString(),
                row.Key.Isin.ToString(),
                0,
                row.Quantity
            ));
        var funds = book
            .Funds.Balances.Rows()
            .Where(row => row.Key.Ledger != LedgerId.Outside)
            .Select(row => new LedgerBalance(
                row.Key.Ledger,
                LedgerBalance.Funds,
                row.Key.Currency.ToString(),
                0,
                row.Value.Total
            ));
        var changes = LedgerEntry
            .On(book, date, books.Shown())
            .Select(entry =>
                entry.Amount is { } amount
                    ? new LedgerBalance(
                        entry.Account.Ledger,
                        LedgerBalance.Funds,
                        amount.Currency.ToString(),
                        amount.Amount,
                        0
                    )
                    : new(
                        entry.Account.Ledger,
                        entry.Account.Account.ToString(),
                        entry.Isin.ToString(),
                        entry.Quantity!.Value,
                        0
                    )
            );
        return holdings
            .Concat(funds)
            .Concat(changes)
            .AggregateBy(
                row => row with { Change = 0, Closing = 0 },
                key => key,
                (sum, row) => sum with { Change = sum.Change + row.Change, Closing = sum.Closing + row.Closing }
            )
            .Select(total => total.Value)
            .Where(row => row.Change != 0 || row.Closing != 0)
            .OrderBy(row => $"{row.Account} {row.Asset}", StringComparer.Ordinal);
    }

    /// <param name="Asset">An ISIN, or a currency.</param>
    private sealed record LedgerBalance(LedgerId Ledger, string Account, string Asset, decimal Change, decimal Closing)
    {
        public const string Funds = "funds";
    }
}
