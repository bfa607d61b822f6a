using System.Collections.Immutable;

namespace CdsFunctions.Domain.Shared.Statistics;

public enum Liquidity : byte
{
    /// <summary>Too few prices to judge.</summary>
    ShortHistory = 0,
    High = 1,
    Normal = 2,
    Low = 3,
    Illiquid = 4,

    /// <summary>On too few days for any class.</summary>
    Untraded = 5,
}

/// <summary>What a security's price history says of it.</summary>
/// <param name="Traded">The share of days on which it had volume.</param>
/// <param name="Haircut">As for an equity, rounded up to a millionth.</param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Assessment(
    Isin Isin,
    Liquidity Class,
    int Prices,
    double Volume,
    double Traded,
    double Sigma,
    int HoldingDays,
    decimal Haircut
)
{
    public bool Diversifies => Class is Liquidity.High or Liquidity.Normal or Liquidity.Low;

    public bool IsFlat => Sigma == 0 && (Diversifies || Class == Liquidity.Illiquid);

    /// <summary>
    /// A position that is large beside the daily volume takes longer to close. With no volume, it never does.
    /// </summary>
    public double HoldingPeriod(long quantity) =>
        Math.Max(HoldingDays, Math.Floor((Math.Abs(quantity) / Volume) + 0.5) + 1);
}
