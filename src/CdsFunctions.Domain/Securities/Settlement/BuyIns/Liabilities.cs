namespace CdsFunctions.Domain.Securities.Settlement.BuyIns;

/// <summary>The part of a buy-in that falls on one deliverer.</summary>
public sealed record Liability(BuyIn BuyIn, LedgerId Deliverer, long Quantity);

/// <summary>
/// Liability goes to deliverers, oldest first. It is worked out from the positions as they stand, and so never goes
/// stale.
/// </summary>
public static class Liabilities
{
    public static IEnumerable<Liability> All(SecuritiesBook book) =>
        book
            .BuyIns.Open.Rows()
            .Select(row => (row.Key.Isin, row.Key.Currency))
            .Distinct()
            .SelectMany(key => In(book, key.Isin, key.Currency));

    /// <summary>What a ledger owes to buy-ins of a security, in either currency.</summary>
    public static long Of(SecuritiesBook book, LedgerId deliverer, Isin isin) =>
        Enum.GetValues<Currency>()
            .SelectMany(currency => In(book, isin, currency))
            .Where(owed => owed.Deliverer == deliverer)
            .Sum(owed => owed.Quantity);

    public static IEnumerable<Liability> In(SecuritiesBook book, Isin isin, Currency currency)
    {
        using var deliverers = book.Positions.Queue(isin, currency, sign: -1).GetEnumerator();
        long unassigned = 0;
        foreach (var buyIn in book.BuyIns.In(isin, currency))
        {
            for (var left = buyIn.Quantity; left > 0; )
            {
                // Positions sum to zero, so the deliverers never run out.
                unassigned = unassigned == 0 && deliverers.MoveNext() ? -deliverers.Current.Value.Quantity : unassigned;
                var quantity =
                    unassigned > 0
                        ? Math.Min(left, unassigned)
                        : throw new ImbalanceException($"No one is left to deliver {isin}.");
                yield return new(buyIn, deliverers.Current.Key.Ledger, quantity);
                left -= quantity;
                unassigned -= quantity;
            }
        }
    }
}
