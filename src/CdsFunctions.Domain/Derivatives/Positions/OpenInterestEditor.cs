namespace CdsFunctions.Domain.Derivatives.Positions;

/// <summary>Changes positions one after another, keeping net accounts net.</summary>
internal sealed class OpenInterestEditor(DerivativesBook book)
{
    private readonly TableEditor<AccountSeries, Holding> open = book.Positions.Open.Edit();

    public Contracts this[AccountSeries key] => open.Find(key).Contracts;

    /// <summary>Adds contracts, or takes them away, at a price. Closing both sides alike moves no value.</summary>
    public void Add(AccountSeries key, Contracts change, Price price = default)
    {
        var before = open.Find(key);
        var contracts = before.Contracts + change;
        var isGross = book.Listing.Accounts[key.Account].IsGross;
        var after = new Holding(isGross ? contracts : contracts.Netted(), before.Basis + (change.Net * price.Value));
        open.SetUnless(after.IsEmpty, key, after);
    }

    public OpenInterest ToPositions() => book.Positions with { Open = open.ToTable() };
}
