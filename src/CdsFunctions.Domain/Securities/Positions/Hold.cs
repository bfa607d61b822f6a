namespace CdsFunctions.Domain.Securities.Positions;

/// <param name="MaySettle">The settlement control indicator: N holds and Y releases.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Hold(LedgerId Ledger, Isin Isin, Currency Currency, bool MaySettle)
{
    public PositionKey Key => PositionKey.Outstanding(Isin, Currency, Ledger);
}
