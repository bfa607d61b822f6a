using CdsFunctions.Domain.Derivatives.Positions.Confirmations;

namespace CdsFunctions.Domain.Derivatives.Positions;

public enum ChangeAction : byte
{
    Close = 0,
    Reopen = 1,
    Transfer = 2,
}

/// <param name="Side">For a transfer, the side that moves.</param>
/// <param name="To">For a transfer, the account that it moves to.</param>
[MemoryPackable]
public sealed partial record PositionChange(
    AccountSeries Position,
    ChangeAction Action,
    long Quantity,
    Side? Side = null,
    AccountId? To = null
) : IProposal
{
    public ItemTerms Terms() =>
        new(
            "transfer",
            Position.Account.Member,
            DerivativesSettings.TransferCutOff,
            Position.Series,
            Quantity,
            null,
            $"{Position.Account.Member} transfers {Quantity} {Side.ToString()!.ToLowerInvariant()} of {Position.Series} to {To}."
        );

    public RowResult<DerivativesBook> Confirm(DerivativesBook book, Confirmation confirmation, PostingContext context)
    {
        var positions = new OpenInterestEditor(book, context);
        var to = To!.Value with { Name = confirmation.Account ?? To.Value.Name };
        if (positions.Lacks(Position, Contracts.Of(Side!.Value, Quantity)) is not null)
        {
            // The receiver is not told what the sender holds.
            return Refused.MoreThanHeld.At(
                "item",
                $"{Position.Account.Member} no longer holds the contracts.",
                "Refuse the item, and ask for another."
            );
        }

        return PositionChanges.Transfer(book, positions, this with { To = to }, "") is { } refusal
            ? refusal
            : positions.ToBook();
    }
}
