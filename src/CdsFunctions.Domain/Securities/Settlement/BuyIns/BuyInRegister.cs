using CdsFunctions.Domain.Securities.Positions;

namespace CdsFunctions.Domain.Securities.Settlement.BuyIns;

public enum BuyInActivity : byte
{
    Intent = 0,
    Cancel = 1,
    Repeat = 2,
    RequestExtension = 3,
    Extend = 4,
    Execute = 5,

    /// <summary>Deliveries reduced it.</summary>
    Delivered = 6,

    /// <summary>Netting left the receiver owed less.</summary>
    Netted = 7,
}

/// <param name="BuyIn">As the event left it.</param>
/// <param name="Amount">For an execution, the difference from the mark that the receiver is paid.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct BuyInEvent(
    BuyIn BuyIn,
    BuyInActivity Activity,
    long Quantity,
    Price Price = default,
    decimal Amount = 0
);

[MemoryPackable]
public sealed partial record BuyInRegister(Table<PositionKey, BuyIn> Open, Journal<BuyInEvent> Events)
{
    public static readonly BuyInRegister Empty = new(new(), Journal.Empty<BuyInEvent>());

    public IEnumerable<BuyIn> In(Isin isin, Currency currency) =>
        Open.From(PositionKey.Outstanding(isin, currency, default))
            .TakeWhile(row => row.Key.Isin == isin && row.Key.Currency == currency)
            .Select(row => row.Value)
            .OrderBy(buyIn => buyIn.Number);

    internal BuyInRegister With(PostingContext context, params IReadOnlyCollection<BuyInEvent> events)
    {
        var open = Open.Edit();
        foreach (var buyIn in events.Select(happened => happened.BuyIn))
        {
            open.SetUnless(buyIn.Quantity == 0, buyIn.Position, buyIn);
        }

        return new(open.ToTable(), Events.Append(context, events));
    }

    internal BuyInEvent Reduce(PositionKey position, long quantity, BuyInActivity activity) =>
        new(Open[position] with { Quantity = Open[position].Quantity - quantity }, activity, quantity);

    /// <summary>No buy-in is for more than its receiver is still owed.</summary>
    internal BuyInRegister FitTo(CnsPositions positions, PostingContext context) =>
        With(
            context,
            [
                .. from buyIn in Open.Values()
                let excess = buyIn.Quantity - Math.Max(positions.Open.Find(buyIn.Position).Quantity, 0)
                where excess > 0
                select Reduce(buyIn.Position, excess, BuyInActivity.Netted),
            ]
        );
}
