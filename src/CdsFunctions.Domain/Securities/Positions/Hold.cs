namespace CdsFunctions.Domain.Securities.Positions;

/// <summary>
/// An instruction to hold or release a ledger's outstanding position to deliver. A position on hold is not delivered,
/// even if the ledger has the securities.
/// </summary>
/// <param name="MaySettle">
/// The settlement control indicator: false (<c>N</c>) holds the position, and true (<c>Y</c>) releases it.
/// </param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Hold(LedgerId Ledger, Isin Isin, Currency Currency, bool MaySettle)
{
    public PositionKey Key => PositionKey.Outstanding(Isin, Currency, Ledger);
}
