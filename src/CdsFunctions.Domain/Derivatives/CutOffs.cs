namespace CdsFunctions.Domain.Derivatives;

internal static class CutOffs
{
    /// <summary>
    /// Refuses what arrives from its cut-off until the calculation, after which it belongs to the next day.
    /// </summary>
    public static Refusal? PastCutOff(
        this Charter charter,
        Moment at,
        TimeSetting cutOff,
        string column,
        string? remedy = null
    ) =>
        charter.IsBetween(at, cutOff, DerivativesSettings.GcmCalculation)
            ? Refused.OutsideWindow.At(
                column,
                $"It arrived at {at.TimeOfDay.Iso()}, and the cut-off was {charter.Get(cutOff).Iso()}.",
                remedy
                    ?? $"Send it from {charter.Get(DerivativesSettings.GcmCalculation).Iso()}, for the next business day."
            )
            : null;
}
