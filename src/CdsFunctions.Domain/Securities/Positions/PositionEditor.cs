namespace CdsFunctions.Domain.Securities.Positions;

/// <summary>The only way to change a position's quantity, so that no change goes unrecorded.</summary>
internal sealed class PositionEditor(CnsPositions positions, int expected = 0)
{
    private readonly TableEditor<PositionKey, Position> open = positions.Open.Edit(expected);
    private readonly JournalDraft<PositionUpdate> updates = new();

    /// <param name="since">What its age counts from, if this opens it or changes its side.</param>
    public void Add(PositionKey key, long change, Price price, Activity activity, DateOnly since, int eventNumber = 0)
    {
        if (change == 0)
        {
            return;
        }

        var before = open.Find(key);
        var quantity = before.Quantity + change;
        var keepsSide = Math.Sign(before.Quantity) == Math.Sign(quantity);
        open.SetUnless(
            quantity == 0,
            key,
            new(quantity, price, keepsSide ? before.Since : since, keepsSide && before.Held)
        );
        updates.Add(new(key, activity, change, quantity, price, eventNumber));
    }

    public CnsPositions ToPositions(PostingContext context) =>
        positions with
        {
            Open = open.ToTable(),
            Updates = positions.Updates.Append(context, updates),
        };
}
