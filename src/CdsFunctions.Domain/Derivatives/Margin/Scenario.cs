namespace CdsFunctions.Domain.Derivatives.Margin;

/// <summary>
/// One of the 16 moves in price and volatility under which the SPAN margin method revalues positions. Price moves are
/// measured in scan ranges, where a scan range is the price move that margin must cover.
/// </summary>
/// <example>
/// A long future has a scan range of 2,400. It loses 2,400 when the price falls by one range. In scenario 16 the price
/// falls by two ranges and 35% counts, so the loss is 1,680.
/// </example>
/// <param name="Number">The scenario's number, from 1 to 16.</param>
/// <param name="Thirds">The move in price, in thirds of the scan range.</param>
/// <param name="Volatility">
/// The move in volatility, as a multiple of the product's volatility range: 1, 0 or -1.
/// </param>
/// <param name="Weight">The share of the loss that counts.</param>
public sealed record Scenario(int Number, int Thirds, int Volatility, decimal Weight)
{
    /// <summary>All 16 scenarios, in SPAN's standard order.</summary>
    public static readonly IReadOnlyList<Scenario> All =
    [
        .. new[] { 0, 1, -1, 2, -2, 3, -3 }
            .SelectMany(_ => new[] { 1, -1 }, (thirds, volatility) => (thirds, volatility))
            .Select((move, index) => new Scenario(index + 1, move.thirds, move.volatility, 1)),
        new(15, 6, 0, 0.35m),
        new(16, -6, 0, 0.35m),
    ];

    /// <summary>
    /// The number of the scenario with the same price move and the opposite volatility move. Scenarios 15 and 16 have
    /// no volatility move, so each is paired with itself.
    /// </summary>
    public int Paired => Number + Volatility;

    /// <summary>Returns the weighted loss on a position in futures. A gain is negative.</summary>
    /// <param name="range">The amount that the position gains when prices rise by one scan range.</param>
    public decimal LossOn(decimal range) =>
        Thirds % 3 == 0
            ? -range * (Thirds / 3) * Weight
            : decimal.Round(-range * Thirds / 3, RiskArray.Decimals, MidpointRounding.ToZero);
}
