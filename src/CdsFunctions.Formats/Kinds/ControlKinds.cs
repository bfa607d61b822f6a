using CdsFunctions.Domain.Securities.Admin;
using CdsFunctions.Domain.Securities.Ledgers.Funds;
using CdsFunctions.Domain.Securities.Limits;
using CdsFunctions.Domain.Securities.Operations;
using CdsFunctions.Domain.Securities.Reference;
using CdsFunctions.Formats.Files;
using static CdsFunctions.Formats.Kinds.CommonColumns;

namespace CdsFunctions.Formats.Kinds;

/// <summary>What the operator does to run the securities book.</summary>
internal static class ControlKinds
{
    public static readonly FileKind[] All =
    [
        FileKindFactory.Of<FundsPosting>(
            new("funds-deposits", "Funds that a participant has paid in."),
            LedgerOperations.Transfer,
            columns =>
            {
                var ledger = columns.Required("ledger", Fields.Ledger);
                var amount = MoneyIn(columns);
                return row => new(row.Get(ledger), LedgerId.Outside, amount(row), FundsReason.Deposit);
            }
        ),
        FileKindFactory.Of<SectorLimit>(
            new("sector-limits", "The most that a class of security may add to a ledger's ACV."),
            CollateralBasis.SetLimits,
            columns =>
            {
                var ledger = columns.Required("ledger", Fields.Ledger);
                var sector = columns.Required(
                    "sector",
                    Fields.Name,
                    "As in `securities`. One with no row has no limit"
                );
                var limit = columns.Required("limit", Numbers.Amount, "In CAD, after haircuts");
                return row => new(row.Get(ledger), row.Get(sector), row.Get(limit));
            }
        ),
        FileKindFactory.Of<Suspension>(
            new("suspensions", "Suspends a participant's ledgers, or lifts that."),
            OperatorControls.Suspend,
            columns =>
            {
                var participant = columns.Required("participant", Fields.Party);
                var suspended = columns.Required("suspended", Fields.Flag);
                var ledger = columns.Optional("ledger", Fields.Ledger.OrNull(), "Else all its ledgers");
                return row => new(row.Get(participant), row.Get(ledger), row.Get(suspended));
            }
        ),
        FileKindFactory.Of<Restriction>(
            new("restrictions", "Puts a security under a CNS restriction, or lifts that."),
            OperatorControls.Restrict,
            columns =>
            {
                var isin = columns.Required("isin", Fields.Isin);
                var restricted = columns.Required("restricted", Fields.Flag);
                return row => new(row.Get(isin), row.Get(restricted));
            }
        ),
        FileKindFactory.Of<OperatorRunKind>(new("runs", "Starts a run now."), OperatorControls.Run, columns =>
        {
            var run = columns.Required("run", Field.Among<OperatorRunKind>(), "Both mark positions and revalue ACV");
            return row => row.Get(run);
        }),
        FileKindFactory.Of<PaymentConfirmation>(
            new("payment-confirmations", "Payments that have been made, in `confirmed` mode.", RowByRow: true),
            PaymentExchange.Confirm,
            columns =>
            {
                var date = columns.Required("date", Fields.Date, "That of the payment exchange");
                var ledger = columns.Required("ledger", Fields.Ledger);
                var amount = MoneyIn(columns);
                return row =>
                {
                    var paid = amount(row);
                    return new(new(row.Get(date), new(row.Get(ledger), paid.Currency)), paid.Amount);
                };
            }
        ),
        FileKindFactory.Of<Broadcast>(
            new("broadcasts", "Messages from the operator."),
            OperatorControls.Broadcast,
            columns =>
            {
                var text = columns.Required("text", Fields.Text);
                var participant = columns.Optional("participant", Fields.Party.OrNull(), "Else all of them");
                return row => new(row.Get(text), row.Get(participant));
            }
        ),
    ];
}
