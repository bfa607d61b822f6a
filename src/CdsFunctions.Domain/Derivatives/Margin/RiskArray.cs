namespace CdsFunctions.Domain.Derivatives.Margin;

public enum PriceSource : byte
{
    Settlement = 0,
    EarlierSettlement = 1,
    LastTrade = 2,
    Model = 3,
    None = 4,
}

/// <summary>What an option's model was given, and what one long contract loses in each scenario.</summary>
[MemoryPackable]
public sealed partial record OptionRisk(
    Price Underlying,
    DateOnly? UnderlyingDate,
    decimal Volatility,
    int Days,
    decimal Rate,
    decimal[] Losses
);

/// <summary>
/// A series as one run valued it. A model's figures are rounded here, and all that follows from them is exact.
/// </summary>
/// <param name="Month">What its delta is netted by: the future, or the security that an option is on.</param>
/// <param name="Range">A scan range on one contract's worth of the future or the underlying.</param>
/// <param name="Option">Null for a future.</param>
[MemoryPackable]
public sealed partial record RiskArray(
    SeriesId Series,
    ProductId Product,
    string Month,
    Price Price,
    PriceSource Source,
    decimal Delta,
    decimal Range,
    OptionRisk? Option
)
{
    public const int Decimals = 8;

    /// <summary>What one long contract loses.</summary>
    public decimal LossIn(Scenario scenario) => Option?.Losses[scenario.Number - 1] ?? scenario.LossOn(Range);
}
