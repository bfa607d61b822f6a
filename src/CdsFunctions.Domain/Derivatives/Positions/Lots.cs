namespace CdsFunctions.Domain.Derivatives.Positions;

internal static class Lots
{
    /// <summary>Parts the first so many contracts from the rest.</summary>
    public static (Lot[] First, Lot[] Others) Split(Lot[] lots, long quantity)
    {
        List<Lot> first = [];
        List<Lot> rest = [];
        foreach (var lot in lots)
        {
            var taken = Math.Min(lot.Quantity, quantity);
            quantity -= taken;
            if (taken > 0)
            {
                first.Add(lot with { Quantity = taken });
            }

            if (taken < lot.Quantity)
            {
                rest.Add(lot with { Quantity = lot.Quantity - taken });
            }
        }

        return ([.. first], [.. rest]);
    }
}
