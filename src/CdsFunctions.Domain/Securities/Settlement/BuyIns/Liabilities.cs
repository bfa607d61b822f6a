namespace CdsFunctions.Domain.Securities.Settlement.BuyIns;

/// <summary>The quantity of one buy-in for which one deliverer is liable.</summary>
public sealed record Liability(BuyIn BuyIn, LedgerId Deliverer, long Quantity);

/// <summary>
/// Assigns buy-ins to the deliverers that are liable for them. Buy-ins are taken in order, and each is assigned to the
/// outstanding positions to deliver, oldest first. Liabilities are not stored: they are calculated from the current
/// positions, and so are never out of date.
/// </summary>
/// <remarks>
/// For example, if the oldest deliverer owes 50 shares and the next owes 100, a buy-in of 70 makes them liable for 50
/// and 20. The order is this house's own rule.
/// </remarks>
public static class Liabilities
{
    /// <summary>Returns the liabilities for every open buy-in.</summary>
    public static IEnumerable<Liability> All(SecuritiesBook book) =>
        book
            .BuyIns.Open.Rows()
            .Select(row => (row.Key.Isin, row.Key.Currency))
            .Distinct()
            .SelectMany(key => In(book, key.Isin, key.Currency));

    /// <summary>Returns the total quantity of a security for which a ledger is liable, in both currencies.</summary>
    public static long Of(SecuritiesBook book, LedgerId deliverer, Isin isin) =>
        Enum.GetValues<Currency>()
            .SelectMany(currency => In(book, isin, currency))
            .Where(owed => owed.Deliverer == deliverer)
            .Sum(owed => owed.Quantity);

    /// <summary>Returns the liabilities for the buy-ins in one security and currency.</summary>
    public static IEnumerable<Liability> In(SecuritiesBook book, Isin isin, Currency currency)
    {
        using var deliverers = book.Positions.Queue(isin, currency, sign: -1).GetEnumerator();
        long unassigned = 0;
        foreach (var buyIn in book.BuyIns.In(isin, currency))
        {
            for (var left = buyIn.Quantity; left > 0;)
            {
                // Positions sum to zero, so the deliverers always owe enough to cover every buy-in.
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
