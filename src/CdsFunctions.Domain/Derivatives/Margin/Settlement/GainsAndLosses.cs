namespace CdsFunctions.Domain.Derivatives.Margin.Settlement;

/// <summary>
/// Settles each future to tonight's price: what was carried from the previous price, and what was traded from its own.
/// An option is not marked, and only its premiums are paid.
/// </summary>
internal static class GainsAndLosses
{
    public static DerivativesBook Settle(DerivativesBook book, PostingContext context)
    {
        var open = book.Positions.Open.Edit();
        List<CashItem> items = [];
        foreach (var (key, holding) in book.Positions.Open.Rows())
        {
            var series = book.Listing.Series[key.Series];
            var product = book.Listing.Products[series.Product];
            var settled = holding with
            {
                Basis = series.IsOption ? 0 : holding.Contracts.Net * book.Prices.Fixed.Find(key.Series).Value,
            };
            if (settled == holding && series.IsOption)
            {
                continue;
            }

            // A price on the contract's tick gives whole cents. For any other, the house keeps the residue.
            var amount = Money.DebitUpCreditDown(
                (settled.Basis - holding.Basis) * product.Multiplier,
                product.Currency
            );
            items.Add(new(key.Account.Member, series.IsOption ? CashKind.Premium : CashKind.Gain, amount, key));
            open.SetUnless(settled.IsEmpty, key, settled);
        }

        return book with
        {
            Positions = book.Positions with { Open = open.ToTable() },
            Settlement = book.Settlement.With(context, items),
        };
    }
}
