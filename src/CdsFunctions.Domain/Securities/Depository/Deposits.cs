using CdsFunctions.Domain.Securities.Operations;

namespace CdsFunctions.Domain.Securities.Depository;

public sealed record Deposit(LedgerAccount To, Isin Isin, long Quantity);

public static class Deposits
{
    public static Decision<SecuritiesBook> Take(SecuritiesBook book, Instruction<Deposit> file)
    {
        var verdict = file.Judge(deposit =>
            book.Register.Unknown(deposit.To.Ledger)
            ?? book.Register.Unknown(deposit.Isin)
            ?? Pledging.NotPledged(deposit.To, "account")
        );
        var movements = verdict.Accepted.ConvertAll(deposit => new Movement(
            deposit.Isin,
            LedgerAccount.Vault,
            deposit.To,
            deposit.Quantity,
            MovementReason.Deposit
        ));
        return verdict.Giving(
            book with
            {
                Holdings = book.Holdings.Move(book.StampOf(file.Envelope), movements),
                Agenda = book.Agenda.Add(movements.Select(movement => movement.Isin)),
            }
        );
    }
}
