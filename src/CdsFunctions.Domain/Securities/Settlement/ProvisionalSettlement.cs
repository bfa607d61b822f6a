using CdsFunctions.Domain.Securities.Ledgers.Depository;
using CdsFunctions.Domain.Securities.Limits;

namespace CdsFunctions.Domain.Securities.Settlement;

/// <summary>What settling an item does to each side.</summary>
internal static class ProvisionalSettlement
{
    public static void Receive(this ProvisionalBalances balances, TradeItem item)
    {
        balances.Receive(LedgerAccount.General(item.Terms.Seller), item.Terms.Isin, -item.Terms.Quantity);
        balances.Receive(LedgerAccount.General(item.Terms.Buyer), item.Terms.Isin, item.Terms.Quantity);
        balances[item.Terms.Seller].Receive(item.Priced.Amount);
        balances[item.Terms.Buyer].Receive(-item.Priced.Amount);
    }

    public static void Receive(this ProvisionalBalances balances, PositionItem item, long quantity, Money amount)
    {
        balances.Receive(LedgerAccount.General(item.Key.Ledger), item.Key.Isin, item.Sign * quantity);
        balances[item.Key.Ledger].Receive(amount);
    }
}
