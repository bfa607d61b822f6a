namespace CdsFunctions.Domain.Derivatives.Positions;

public enum ChangeAction : byte
{
    Close,
    Reopen,
    Transfer,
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
);

/// <summary>Close, reopen and transfer, each judged on the book as the rows before it left it.</summary>
public static class PositionChanges
{
    public static Decision<DerivativesBook> Apply(DerivativesBook book, Instruction<PositionChange> file)
    {
        var today = book.BusinessDate(file.At);
        var positions = new OpenInterestEditor(book);
        var verdict = file.Judge(change =>
            NotAllowed(book, file, change, today)
            ?? (
                change.Action == ChangeAction.Transfer
                    ? Transfer(book, positions, change, today)
                    : Offset(book, positions, change)
            )
        );
        return verdict.Giving(book with { Positions = positions.ToPositions() });
    }

    private static Refusal? NotAllowed(
        DerivativesBook book,
        Instruction<PositionChange> file,
        PositionChange change,
        DateOnly today
    )
    {
        var (account, series) = change.Position;
        if (!file.Sender.ActsFor(account.Member))
        {
            return Refused.WrongMember.At("member", $"{file.Sender} cannot change the positions of {account.Member}.");
        }

        return OutsideWindow(book.Charter, file.At, change.Action)
            ?? book.Listing.Unknown(account.Member)
            ?? book.Listing.Unknown(account)
            ?? book.Listing.UnknownOrExpired(series, today);
    }

    /// <summary>From its cut-off until the calculation, a change is taken only in the GCM window.</summary>
    private static Refusal? OutsideWindow(Charter charter, Moment at, ChangeAction action)
    {
        var cutOff = action == ChangeAction.Transfer ? Settings.TransferCutOff : Settings.ChangeCutOff;
        if (
            !charter.IsBetween(at, cutOff, Settings.GcmCalculation)
            || charter.IsBetween(at, Settings.WindowOpens, Settings.WindowCloses)
        )
        {
            return null;
        }

        var window = $"{charter.Get(Settings.WindowOpens).Iso()} until {charter.Get(Settings.WindowCloses).Iso()}";
        return Refused.OutsideWindow.At(
            "action",
            $"It arrived at {at.TimeOfDay.Iso()}, after the cut-off of {charter.Get(cutOff).Iso()} and outside the GCM window.",
            $"Send it from {window}, or from {charter.Get(Settings.GcmCalculation).Iso()} for the next business day."
        );
    }

    private static Refusal? Offset(DerivativesBook book, OpenInterestEditor positions, PositionChange change)
    {
        var (key, quantity) = (change.Position, change.Quantity);
        if (!book.Listing.Accounts[key.Account].IsGross)
        {
            return Refused.NotGross.At("account", $"{key.Account} holds one net position in each series.");
        }

        var held = positions[key];
        if (change.Action == ChangeAction.Close && quantity > Math.Min(held.Longs, held.Shorts))
        {
            return MoreThanHeld(key, held);
        }

        var both = change.Action == ChangeAction.Close ? -quantity : quantity;
        positions.Add(key, new(both, both));
        return null;
    }

    private static Refusal? Transfer(
        DerivativesBook book,
        OpenInterestEditor positions,
        PositionChange change,
        DateOnly today
    )
    {
        var (source, side, to) = (change.Position, change.Side!.Value, change.To!.Value);
        if (to.Member != source.Account.Member)
        {
            return Refused.NotCleared.At(
                "to_member",
                "The house does not take transfers between members.",
                "Transfer only among your own accounts."
            );
        }

        if (book.Listing.Unknown(to, "to_account") is { } unknown)
        {
            return unknown;
        }

        if (change.Quantity > positions[source].On(side))
        {
            return MoreThanHeld(source, positions[source]);
        }

        var price = book.Prices.Previous(source.Series, today);
        positions.Add(source, Contracts.Of(side, -change.Quantity), price);
        positions.Add(source with { Account = to }, Contracts.Of(side, change.Quantity), price);
        return null;
    }

    private static Refusal MoreThanHeld(AccountSeries key, Contracts held) =>
        Refused.MoreThanHeld.At(
            "quantity",
            $"{key.Account} holds {held.Longs} long and {held.Shorts} short of {key.Series}."
        );
}
