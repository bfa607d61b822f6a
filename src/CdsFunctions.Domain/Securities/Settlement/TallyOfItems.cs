using CdsFunctions.Domain.Securities.Depository;
using CdsFunctions.Domain.Securities.Limits;

namespace CdsFunctions.Domain.Securities.Settlement;

/// <summary>What settling an item does to each side.</summary>
internal static class TallyOfItems
{
    public static void Receive(this Tally tally, TradeItem item)
    {
        tally.Receive(LedgerAccount.General(item.Terms.Seller), item.Terms.Isin, -item.Terms.Quantity);
        tally.Receive(LedgerAccount.General(item.Terms.Buyer), item.Terms.Isin, item.Terms.Quantity);
        tally[item.Terms.Seller].Receive(item.Priced.Amount);
        tally[item.Terms.Buyer].Receive(-item.Priced.Amount);
    }

    public static void Receive(this Tally tally, PositionItem item, long quantity, Money amount)
    {
        tally.Receive(LedgerAccount.General(item.Key.Ledger), item.Key.Isin, item.Sign * quantity);
        tally[item.Key.Ledger].Receive(amount);
    }
}
