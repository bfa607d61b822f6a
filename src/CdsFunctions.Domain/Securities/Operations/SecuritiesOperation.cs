using CdsFunctions.Domain.Securities.Ledgers.Depository;
using CdsFunctions.Domain.Securities.Limits;
using CdsFunctions.Domain.Securities.Settlement.BuyIns;

namespace CdsFunctions.Domain.Securities.Operations;

/// <summary>Checks movements one after another, and then posts those that passed.</summary>
internal sealed class SecuritiesOperation(SecuritiesBook book, PostingContext context)
{
    private readonly ProvisionalBalances balances = new(book, context);
    private readonly List<Movement> movements = [];

    public Refusal? Try(Movement movement)
    {
        var (isin, source, target, quantity) = (movement.Isin, movement.From, movement.To, movement.Quantity);
        var staysCollateral = target.Ledger == source.Ledger && target.CountsAsCollateral;
        var lost = source.CountsAsCollateral && !staysCollateral ? quantity : 0;
        var refusal = book.Register.NotActive(source.Ledger)
            ?? balances.SecuritiesShortfall(isin, source, quantity)?.ToRefusal("quantity")
            ?? OwedToBuyIn(movement)
            ?? balances.AcvShortfall(source.Ledger, default, isin, -lost)?.ToRefusal("quantity");
        if (refusal is null)
        {
            balances.Receive(source, isin, -quantity);
            if (target != LedgerAccount.Vault)
            {
                balances.Receive(target, isin, quantity);
            }

            movements.Add(movement);
        }

        return refusal;
    }

    public SecuritiesBook Post() =>
        book with
        {
            Holdings = book.Holdings.Move(context, movements),
            Recheck = book.Recheck.Add(movements.Select(movement => movement.Isin)),
        };

    private Refusal? OwedToBuyIn(Movement movement)
    {
        var owed =
            movement.From.Account == LedgerAccount.GeneralCode
                ? Liabilities.Of(book, movement.From.Ledger, movement.Isin)
                : 0;
        return
            balances.SecuritiesShortfall(movement.Isin, movement.From, movement.Quantity, kept: owed) is { } shortfall
            ? Refused.UnderBuyIn.At(
                "quantity",
                $"{movement.From.Ledger} owes {owed} to a buy-in, and so is short of {shortfall.Amount}."
            )
            : null;
    }
}
