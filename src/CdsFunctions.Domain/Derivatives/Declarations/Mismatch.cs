using CdsFunctions.Domain.Derivatives.Positions;

namespace CdsFunctions.Domain.Derivatives.Declarations;

/// <summary>
/// What a series whose nets differ costs, and two ways to cure it. Each changes as few contracts as any could.
/// </summary>
/// <param name="Cost">The margin on its balance, taken alone.</param>
/// <param name="Declare">The totals over clients that would agree with the book.</param>
/// <param name="Transfer">
/// What would make the book agree with the declaration, if an account of the firm can do it.
/// </param>
[MemoryPackable]
public sealed partial record Mismatch(Money Cost, Contracts Declare, PositionChange? Transfer)
{
    public string Cure(Comparison comparison)
    {
        var change = Declare - comparison.Declared;
        var edits = Enum.GetValues<Side>()
            .Where(side => change.On(side) != 0)
            .Select(side => $"{Math.Abs(change.On(side))} {(change.On(side) > 0 ? "more" : "fewer")} {Word(side)}");
        var transfer = Transfer is null
            ? ""
            : $", or transfer {Transfer.Quantity} {Word(Transfer.Side!.Value)} from {Transfer.Position.Account.Name} to {Transfer.To!.Value.Name}";
        return $"Declare {string.Join(" and ", edits)}{transfer}.";

        static string Word(Side side) => side == Side.Long ? "long" : "short";
    }
}
