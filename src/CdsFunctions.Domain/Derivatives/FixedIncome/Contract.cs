namespace CdsFunctions.Domain.Derivatives.FixedIncome;

/// <summary>
/// One side of a novated fixed-income trade: the contract between the house and either the seller or the buyer.
/// </summary>
/// <param name="Sells">True for the seller's side, and false for the buyer's.</param>
[MemoryPackable]
public sealed partial record Contract(Deal Deal, bool Sells)
{
    [MemoryPackIgnore]
    public AccountId Account => Sells ? Deal.Seller : Deal.Buyer;

    [MemoryPackIgnore]
    public TradeSideStage Stage => Sells ? Deal.SellerStage : Deal.BuyerStage;

    /// <summary>
    /// Converts an amount that the seller receives into the amount that this side receives. The buyer's amount has the
    /// opposite sign.
    /// </summary>
    public Money Share(Money toSeller) => Sells ? toSeller : -toSeller;

    /// <summary>
    /// Returns this side's legs: one for a cash trade, or an opening leg and a closing leg for a repo. The closing leg
    /// returns the bonds, and repays the opening amount with the repo interest.
    /// </summary>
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
