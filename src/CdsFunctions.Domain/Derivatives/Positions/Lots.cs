namespace CdsFunctions.Domain.Derivatives.Positions;

/// <summary>Operations on lots, which record when the long contracts of a deliverable future were opened.</summary>
internal static class Lots
{
    /// <summary>
    /// Splits a list of lots into its first <paramref name="quantity"/> contracts and the rest, dividing one lot in two
    /// if necessary.
    /// </summary>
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
