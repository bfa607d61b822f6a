namespace CdsFunctions.Domain.Securities.Positions;

/// <summary>
/// Changes the quantities of positions, and writes a journal entry for each change. Every change to a quantity must go
/// through this class, so that none goes unrecorded.
/// </summary>
/// <param name="expected">The number of changes to allocate space for at first.</param>
internal sealed class PositionEditor(CnsPositions positions, int expected = 0)
{
    private readonly TableEditor<PositionKey, Position> open = positions.Open.Edit(expected);
    private readonly JournalDraft<PositionUpdate> updates = new();

    /// <summary>
    /// Adds a signed quantity to a position, and sets the position's price. A position that reaches zero is removed,
    /// and a position that changes sign loses any hold.
    /// </summary>
    /// <param name="since">
    /// The day from which the position's age counts, if this change opens the position or changes its sign.
    /// </param>
    public void Add(PositionKey key, long change, Price price, Activity activity, DateOnly since, int eventNumber = 0)
    {
        if (change == 0)
        {
            return;
        }

        var before = open.Find(key);
        var quantity = before.Quantity + change;
        var keepsSide = Math.Sign(before.Quantity) == Math.Sign(quantity);
        open.SetOrRemove(
            quantity == 0,
            key,
            new(quantity, price, keepsSide ? before.Since : since, keepsSide && before.Held)
        );
        updates.Add(new(key, activity, change, quantity, price, eventNumber));
    }

    /// <summary>Returns the positions with all the changes applied and appended to the journal.</summary>
    public CnsPositions ToPositions(PostingContext context) =>
        positions with
        {
            Open = open.ToTable(),
            Updates = positions.Updates.Append(context, updates),
        };
}
