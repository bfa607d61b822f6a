namespace CdsFunctions.Domain.Derivatives.Margin;

/// <summary>One of SPAN's 16 moves.</summary>
/// <param name="Thirds">The move in price, in thirds of the scan range.</param>
/// <param name="Volatility">The move in volatility, in volatility ranges.</param>
/// <param name="Weight">The share of the loss that counts.</param>
public sealed record Scenario(int Number, int Thirds, int Volatility, decimal Weight)
{
    /// <summary>In SPAN's order.</summary>
    public static readonly IReadOnlyList<Scenario> All =
    [
        .. new[] { 0, 1, -1, 2, -2, 3, -3 }
            .SelectMany(_ => new[] { 1, -1 }, (thirds, volatility) => (thirds, volatility))
            .Select((move, index) => new Scenario(index + 1, move.thirds, move.volatility, 1)),
        new(15, 6, 0, 0.35m),
        new(16, -6, 0, 0.35m),
    ];

    /// <summary>The scenario with the same price and the opposite volatility.</summary>
    public int Paired => Number + Volatility;

    /// <summary>The counted loss on futures that gain so much when prices rise by one scan range.</summary>
    public decimal LossOn(decimal range) =>
        Thirds % 3 == 0
            ? -range * (Thirds / 3) * Weight
            : decimal.Round(-range * Thirds / 3, RiskArray.Decimals, MidpointRounding.ToZero);
}
