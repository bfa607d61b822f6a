using CdsFunctions.Domain.Securities.Positions;

namespace CdsFunctions.Domain.Securities.Settlement.BuyIns;

/// <summary>A receiver's demand for some of its outstanding position. A position has at most one.</summary>
/// <param name="Number">The order in which intents were entered, and are served.</param>
/// <param name="Quantity">What is still to be delivered or bought in.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct BuyIn(
    PositionKey Position,
    long Number,
    long Quantity,
    DateOnly Intent,
    DateOnly Execution,
    bool ExtensionAsked
);
