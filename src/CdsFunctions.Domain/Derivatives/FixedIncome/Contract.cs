namespace CdsFunctions.Domain.Derivatives.FixedIncome;

/// <summary>One side's contract with the house.</summary>
[MemoryPackable]
public sealed partial record Contract(Deal Deal, bool Sells)
{
    [MemoryPackIgnore]
    public AccountId Account => Sells ? Deal.Seller : Deal.Buyer;

    [MemoryPackIgnore]
    public Stage Stage => Sells ? Deal.SellerStage : Deal.BuyerStage;

    /// <summary>What this side receives, of an amount that the seller does.</summary>
    public Money Share(Money toSeller) => Sells ? toSeller : -toSeller;

    public IEnumerable<Leg> Legs()
    {
        var (terms, bought) = (Deal.Terms, Sells ? -Deal.Terms.Quantity : Deal.Terms.Quantity);
        var first = new Leg(
            Account,
            terms.Isin,
            terms.ValueDate,
            Deal.IsRepo ? LegKind.Opening : LegKind.Cash,
            bought,
            Share(Deal.Amount),
            Deal.Number,
            Deal.Id
        );
        return terms.CloseDate is not { } close
            ? [first]
            :
            [
                first,
                first with
                {
                    Date = close,
                    Kind = LegKind.Closing,
                    Quantity = -bought,
                    Amount = Share(-Deal.Amount - Deal.InterestTo(close)),
                },
            ];
    }
}
