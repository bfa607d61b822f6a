namespace CdsFunctions.Domain.Derivatives.Reference;

internal static class CutOffs
{
    /// <summary>
    /// Refuses what arrives from its cut-off until the calculation, after which it belongs to the next day.
    /// </summary>
    public static Refusal? PastCutOff(
        this SharedReferenceData sharedData,
        Moment at,
        TimeSetting cutOff,
        string column,
        string? remedy = null
    ) =>
        sharedData.IsBetween(at, cutOff, DerivativesSettings.GcmCalculation)
            ? Refused.OutsideWindow.At(
                column,
                $"It arrived at {at.TimeOfDay.Iso()}, and the cut-off was {sharedData.Get(cutOff).Iso()}.",
                remedy
                    ?? $"Send it from {sharedData.Get(DerivativesSettings.GcmCalculation).Iso()}, for the next business day."
            )
            : null;
}
