using CdsFunctions.Domain.Securities.Capture.Confirmation;
using CdsFunctions.Domain.Securities.Ledgers.Depository;
using CdsFunctions.Domain.Securities.Ledgers.Funds;
using CdsFunctions.Domain.Securities.Limits;
using CdsFunctions.Domain.Securities.Operations;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Positions.Trades;
using CdsFunctions.Domain.Securities.Settlement.BuyIns;
using CdsFunctions.Formats.Files;
using static CdsFunctions.Formats.Kinds.CommonColumns;

namespace CdsFunctions.Formats.Kinds;

/// <summary>What a participant does with its trades, ledgers and positions.</summary>
internal static class LedgerKinds
{
    public static readonly FileKind[] All =
    [
        FileKindFactory.Of<TradeRequest>(
            FromParticipants(
                "trade-actions",
                "Confirms, refuses, cancels or changes a trade that a participant entered."
            ),
            TradeActions.Apply,
            columns =>
            {
                var id = columns.Required("trade_id", Fields.Identifier);
                var date = columns.Required("trade_date", Fields.Date);
                var action = columns.Required(
                    "action",
                    Field.Among(TradeAction.Confirm, TradeAction.Refuse, TradeAction.Cancel, TradeAction.Change)
                );
                var enteredBy = columns.Optional(
                    "entered_by",
                    Fields.Party.OrNull(),
                    "Needed only if two parties used that id"
                );
                var quantity = columns.Optional("quantity", Numbers.Quantity.OrNull(), "For a change, as are the rest");
                var price = columns.Optional("price", Numbers.Price.OrNull());
                var valueDate = columns.Optional("value_date", Fields.Date.OrNull());
                var mode = columns.Optional("mode", Field.OneOf<SettlementMode>().OrNull());
                return row =>
                    new(
                        row.Get(date),
                        row.Get(id),
                        row.Get(action),
                        row.Get(enteredBy),
                        row.Get(quantity),
                        row.Get(price),
                        row.Get(valueDate),
                        row.Get(mode)
                    );
            }
        ),
        FileKindFactory.Of<Movement>(
            FromParticipants("withdrawals", "Securities that leave the depository."),
            LedgerOperations.Move,
            columns =>
            {
                var ledger = columns.Required("ledger", Fields.Ledger);
                var isin = columns.Required("isin", Fields.Isin);
                var quantity = columns.Required("quantity", Numbers.Quantity);
                var account = columns.Optional("account", Fields.Code, orElse: LedgerAccount.GeneralCode);
                return row =>
                    new(
                        row.Get(isin),
                        new(row.Get(ledger), row.Get(account)),
                        LedgerAccount.Vault,
                        row.Get(quantity),
                        MovementReason.Withdrawal
                    );
            }
        ),
        FileKindFactory.Of<Movement>(
            FromParticipants("movements", "Moves securities between a ledger's accounts."),
            LedgerOperations.Move,
            columns =>
            {
                var ledger = columns.Required("ledger", Fields.Ledger);
                var isin = columns.Required("isin", Fields.Isin);
                var quantity = columns.Required("quantity", Numbers.Quantity);
                var source = columns.Required(
                    "from_account",
                    Fields.Code,
                    "`GA…` is general, `CA…` is collateral, and any other is segregated"
                );
                var target = columns.Required("to_account", Fields.Code);
                return row =>
                {
                    var own = row.Get(ledger);
                    var movement = new Movement(
                        row.Get(isin),
                        new(own, row.Get(source)),
                        new(own, row.Get(target)),
                        row.Get(quantity),
                        MovementReason.Movement
                    );
                    row.RefuseIf(
                        movement.From == movement.To,
                        Refused.BadValue,
                        target,
                        "That is the account it is in.",
                        "Name another account."
                    );
                    return movement;
                };
            }
        ),
        FileKindFactory.Of<FundsPosting>(
            FromParticipants("funds-transfers", "Pays funds from one ledger to another."),
            LedgerOperations.Transfer,
            columns =>
            {
                var ledger = columns.Required("ledger", Fields.Ledger);
                var target = columns.Required("to_ledger", Fields.Ledger);
                var amount = MoneyIn(columns);
                return row =>
                {
                    var transfer = new FundsPosting(
                        row.Get(target),
                        row.Get(ledger),
                        amount(row),
                        FundsReason.Transfer
                    );
                    row.RefuseIf(
                        transfer.Ledger == transfer.Contra,
                        Refused.BadValue,
                        target,
                        "That is the ledger it is in.",
                        "Name another ledger."
                    );
                    return transfer;
                };
            }
        ),
        FileKindFactory.Of<PledgeEvent>(
            FromParticipants(
                "pledges",
                "The pledgor pledges securities. The pledgee releases or seizes them, wholly or in part."
            ),
            Pledging.Apply,
            columns =>
            {
                var id = columns.Required("pledge_id", Fields.Identifier, "Unique among the pledgor's open pledges");
                var action = columns.Required(
                    "action",
                    Field.OneOf(
                        ("pledge", MovementReason.Pledge),
                        ("release", MovementReason.Release),
                        ("seize", MovementReason.Seizure)
                    )
                );
                var pledgor = columns.Required("pledgor", Fields.Ledger, "A ledger");
                var pledgee = columns.Required("pledgee", Fields.Ledger, "A ledger");
                var isin = columns.Required("isin", Fields.Isin);
                var quantity = columns.Required("quantity", Numbers.Quantity);
                return row =>
                {
                    var pledge = new Pledge(
                        new(row.Get(pledgor), row.Get(id)),
                        row.Get(pledgee),
                        row.Get(isin),
                        row.Get(quantity)
                    );
                    var read = new PledgeEvent(row.Get(action), pledge);
                    row.RefuseIf(
                        pledge.Pledgee == pledge.Key.Pledgor,
                        Refused.BadValue,
                        pledgee,
                        "A ledger cannot pledge to itself.",
                        "Name another ledger."
                    );
                    return read;
                };
            }
        ),
        FileKindFactory.Of<LineEvent>(
            FromParticipants("credit-lines", "The lender grants a line of credit, and the borrower confirms it."),
            CreditLines.Apply,
            columns =>
            {
                var action = columns.Required("action", Field.Among(LineActivity.Grant, LineActivity.Confirm));
                var lender = columns.Required("lender", Fields.Ledger, "A ledger");
                var borrower = columns.Required("borrower", Fields.Ledger, "A ledger");
                var currency = columns.Required("currency", Fields.Currency);
                var amount = columns.Optional(
                    "amount",
                    Numbers.Amount.OrNull(),
                    "Needed for a grant. It replaces the earlier one, and 0 ends the line"
                );
                return row =>
                {
                    var (key, activity, granted) = (
                        new LineKey(row.Get(borrower), row.Get(currency), row.Get(lender)),
                        row.Get(action),
                        row.Get(amount)
                    );
                    row.RefuseIf(
                        activity == LineActivity.Grant && granted is null,
                        Refused.MissingValue,
                        amount,
                        "A grant needs an amount."
                    );
                    return new(key, activity, activity == LineActivity.Grant ? granted ?? 0 : 0);
                };
            }
        ),
        FileKindFactory.Of<BuyInRequest>(
            FromParticipants(
                "buy-ins",
                "A liable deliverer may request an extension, and only the operator executes. The rest are the receiver's."
            ),
            BuyingIn.Apply,
            columns =>
            {
                var action = columns.Required(
                    "action",
                    Field.Among([
                        .. Enum.GetValues<BuyInActivity>().Where(activity => activity <= BuyInActivity.Execute),
                    ])
                );
                var ledger = columns.Required(
                    "ledger",
                    Fields.Ledger,
                    "The receiver's, or for a request, the deliverer's"
                );
                var isin = columns.Required("isin", Fields.Isin);
                var currency = columns.Required("currency", Fields.Currency);
                var quantity = columns.Optional(
                    "quantity",
                    Numbers.Quantity.OrNull(),
                    "Needed for an intent. Else all that is left"
                );
                var price = columns.Optional(
                    "price",
                    Numbers.PositivePrice.OrNull(),
                    "Needed to execute: that of the replacement purchase"
                );
                var until = columns.Optional("until", Fields.Date.OrNull(), "To extend. Else one more business day");
                return row =>
                {
                    var position = PositionKey.Outstanding(row.Get(isin), row.Get(currency), row.Get(ledger));
                    var request = new BuyInRequest(
                        position,
                        row.Get(action),
                        row.Get(quantity),
                        row.Get(price),
                        row.Get(until)
                    );
                    row.RefuseIf(
                        request is { Action: BuyInActivity.Intent, Quantity: null },
                        Refused.MissingValue,
                        quantity,
                        "An intent needs a quantity."
                    );
                    row.RefuseIf(
                        request is { Action: BuyInActivity.Execute, Price: null },
                        Refused.MissingValue,
                        price,
                        "An execution needs a price."
                    );
                    return request;
                };
            }
        ),
    ];
}
