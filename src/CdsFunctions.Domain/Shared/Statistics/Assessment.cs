using System.Collections.Immutable;

namespace CdsFunctions.Domain.Shared.Statistics;

/// <summary>
/// A security's liquidity class, which says how easily the security can be sold. The class sets the holding period: the
/// number of days that the house expects to need to close a position.
/// </summary>
/// <remarks>
/// The classes come from CDS's procedures, section 16.2. The figures given for each class are the defaults of settings.
/// </remarks>
public enum LiquidityClass : byte
{
    /// <summary>The security has too few prices to be classified: fewer than 90.</summary>
    ShortHistory = 0,

    /// <summary>At least 50,000 shares trade a day, with trades on 80% of days. The holding period is 2 days.</summary>
    High = 1,

    /// <summary>At least 25,000 shares trade a day, with trades on 70% of days. The holding period is 3 days.</summary>
    Normal = 2,

    /// <summary>At least 10,000 shares trade a day, with trades on 50% of days. The holding period is 5 days.</summary>
    Low = 3,

    /// <summary>The security trades on at least 10% of days, in any volume. The holding period is 10 days.</summary>
    Illiquid = 4,

    /// <summary>The security trades on too few days for any class, so its calculated haircut is 100%.</summary>
    Untraded = 5,
}

/// <summary>The risk figures that <see cref="HaircutCalculator"/> calculates from one security's price history.</summary>
/// <remarks>
/// This struct is stored as its raw bytes, so its layout cannot change. See docs/internals/stored-format.md.
/// </remarks>
/// <param name="Prices">The number of prices in the longest window, <see cref="RiskSettings.Cycle"/>.</param>
/// <param name="Volume">The mean daily volume over the last 20 business days.</param>
/// <param name="Traded">
/// The fraction of the last 260 business days on which the security had volume. For a newer security, the days are
/// counted from its first price.
/// </param>
/// <param name="Sigma">The standard deviation of daily returns, from <see cref="Returns.Sigma"/>: 0.02 is 2%.</param>
/// <param name="HoldingDays">The holding period of the liquidity class, in business days.</param>
/// <param name="Haircut">
/// The haircut by the formula for equities, as a fraction that is rounded up to a millionth.
/// </param>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Assessment(
    Isin Isin,
    LiquidityClass Class,
    int Prices,
    double Volume,
    double Traded,
    double Sigma,
    int HoldingDays,
    decimal Haircut
)
{
    /// <summary>
    /// Whether the security is liquid enough for a position in it to offset other positions in a value at risk.
    /// </summary>
    public bool Diversifies => Class is LiquidityClass.High or LiquidityClass.Normal or LiquidityClass.Low;

    /// <summary>
    /// Whether the security has a liquidity class although its price has never moved. Its haircut is then zero, which
    /// usually means that its prices are wrong.
    /// </summary>
    public bool IsFlat => Sigma == 0 && (Diversifies || Class == LiquidityClass.Illiquid);

    /// <summary>
    /// Returns the number of days needed to close a position, which is longer for a position that is large compared
    /// with the daily volume. The result is infinite if the security has no volume.
    /// </summary>
    /// <remarks>
    /// The period is the quantity ÷ the daily volume, rounded, plus one day, and is never less than the class's period.
    /// For example, 250,000 shares with a daily volume of 100,000 take 3 + 1 = 4 days. The rule comes from CDS's
    /// procedures, section 16.2.1.
    /// </remarks>
    public double HoldingPeriod(long quantity) =>
        Math.Max(HoldingDays, Math.Floor((Math.Abs(quantity) / Volume) + 0.5) + 1);
}
