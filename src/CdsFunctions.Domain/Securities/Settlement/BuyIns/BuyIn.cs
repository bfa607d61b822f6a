using CdsFunctions.Domain.Securities.Positions;

namespace CdsFunctions.Domain.Securities.Settlement.BuyIns;

/// <summary>
/// A buy-in: a receiver's demand for all or part of an outstanding position that has not been delivered. If the
/// securities have not arrived by the execution date, they may be bought in the market at the deliverers' expense. A
/// position has at most one buy-in.
/// </summary>
/// <param name="Position">The receiver's outstanding position.</param>
/// <param name="Number">
/// A sequence number. Buy-ins are served in the order of their numbers, which is the order in which their intents were
/// entered.
/// </param>
/// <param name="Quantity">The quantity that has yet to be delivered or bought in.</param>
/// <param name="Intent">The day on which the receiver entered its intent, which is its notice of the buy-in.</param>
/// <param name="Execution">The first day on which the buy-in may be executed.</param>
/// <param name="ExtensionAsked">
/// Whether a liable deliverer has asked for more time, and has not been given it yet.
/// </param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct BuyIn(
    PositionKey Position,
    long Number,
    long Quantity,
    DateOnly Intent,
    DateOnly Execution,
    bool ExtensionAsked
);
