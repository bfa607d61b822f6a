using CdsFunctions.Domain.Securities.Ledgers.Depository;

namespace CdsFunctions.Domain.Securities.Operations;

public sealed record Deposit(LedgerAccount To, Isin Isin, long Quantity);

public static class Deposits
{
    public static RuleResult<SecuritiesBook> Take(SecuritiesBook book, Instruction<Deposit> file)
    {
        var validation = file.Validate(deposit =>
            book.Register.Unknown(deposit.To.Ledger)
            ?? book.Register.Unknown(deposit.Isin)
            ?? Pledging.NotPledged(deposit.To, "account")
        );
        var movements = validation.Accepted.ConvertAll(deposit => new Movement(
            deposit.Isin,
            LedgerAccount.Vault,
            deposit.To,
            deposit.Quantity,
            MovementReason.Deposit
        ));
        return validation.ToResult(
            book with
            {
                Holdings = book.Holdings.Move(book.ContextOf(file.Envelope), movements),
                Recheck = book.Recheck.Add(movements.Select(movement => movement.Isin)),
            }
        );
    }
}
