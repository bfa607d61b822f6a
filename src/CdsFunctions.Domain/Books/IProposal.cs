using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Positions.Confirmations;
using CdsFunctions.Domain.Derivatives.Positions.Trades;

namespace CdsFunctions.Domain.Books;

/// <summary>Something that takes effect only when another party confirms it.</summary>
[MemoryPackable]
[MemoryPackUnion(0, typeof(PositionChange))]
[MemoryPackUnion(1, typeof(OtcTrade))]
[MemoryPackUnion(2, typeof(TradeCorrection))]
[MemoryPackUnion(3, typeof(CollateralMovement))]
public partial interface IProposal
{
    ItemTerms Terms();

    RowResult<DerivativesBook> Confirm(DerivativesBook book, Confirmation confirmation, PostingContext context);
}
