using CdsFunctions.Domain.Derivatives.Positions;

namespace CdsFunctions.Domain.Derivatives.Settlement;

/// <summary>The house credits the account with the amount, which may be negative.</summary>
[MemoryPackable]
public sealed partial record GainPosting(AccountSeries Position, long Net, Price Price, Money Amount);

/// <summary>
/// Settles each future to tonight's price: what was carried from the previous price, and what was traded from its own.
/// </summary>
internal static class GainsAndLosses
{
    public static DerivativesBook Settle(DerivativesBook book, Stamp stamp)
    {
        var open = book.Positions.Open.Edit();
        List<GainPosting> postings = [];
        foreach (var (key, holding) in book.Positions.Open.Rows())
        {
            var product = book.Listing.ProductOf(key.Series);
            var price = book.Prices.Fixed.Find(key.Series);
            var settled = holding with { Basis = holding.Contracts.Net * price.Value };
            open.SetUnless(settled.IsEmpty, key, settled);

            // A price on the contract's tick gives whole cents. For any other, the house keeps the residue.
            var amount = Money.DebitUpCreditDown(
                (settled.Basis - holding.Basis) * product.Multiplier,
                product.Currency
            );
            postings.Add(new(key, holding.Contracts.Net, price, amount));
        }

        return book with
        {
            Positions = book.Positions with { Open = open.ToTable() },
            Settlement = book.Settlement with { Gains = book.Settlement.Gains.Append(stamp, postings) },
        };
    }
}
