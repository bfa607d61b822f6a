using System.Globalization;

namespace CdsFunctions.Domain.Securities.Limits;

public enum Check : byte
{
    Securities,
    Funds,
    Acv,
}

/// <summary>A check that a ledger would fail, and by how much: a quantity, or an amount.</summary>
/// <param name="Unit">The ISIN, or the currency.</param>
public sealed record Shortfall(Check Check, LedgerId Ledger, decimal Size, string Unit)
{
    public string Amount =>
        string.Create(
            CultureInfo.InvariantCulture,
            $"{Size.ToString(Check == Check.Securities ? "N0" : "N2", CultureInfo.InvariantCulture)} {Unit}"
        );

    /// <summary>What would make up for it.</summary>
    public string Remedy =>
        Check switch
        {
            Check.Securities => $"Bring {Amount} more into the account.",
            Check.Funds => $"Bring in {Amount}, or raise the cap or confirmed lines of credit by as much.",
            _ => $"Bring in {Amount}, or securities worth as much after haircuts and within sector limits.",
        };

    public Refusal ToRefusal(string column) =>
        Check switch
        {
            Check.Securities => Refused.ShortOfSecurities.At(
                column,
                $"The securities check fails: {Ledger} is short of {Amount}.",
                Remedy
            ),
            Check.Funds => Refused.OverCap.At(
                column,
                $"The funds check fails: {Ledger} would pass its cap and lines by {Amount}.",
                Remedy
            ),
            _ => Refused.OverAcv.At(
                column,
                $"The ACV check fails: {Ledger}'s debit would pass its collateral by {Amount}.",
                Remedy
            ),
        };
}
