using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin;

/// <param name="Net">Long less short.</param>
public readonly record struct ValuedPosition(RiskArray Array, long Net);

/// <summary>SPAN for one risk account in one product, with each figure that leads to the margin.</summary>
public sealed class ProductMargin
{
    private readonly decimal futuresRange;
    private readonly decimal[]? optionLosses;

    internal ProductMargin(Product product, ValuedPosition[] positions)
    {
        Product = product;
        Positions = positions;
        foreach (var (array, net) in positions)
        {
            if (array.Option is null)
            {
                futuresRange += net * array.Range;
                continue;
            }

            optionLosses ??= new decimal[Scenario.All.Count];
            for (var index = 0; index < optionLosses.Length; index++)
            {
                optionLosses[index] += net * array.Option.Losses[index];
            }

            ShortOptions += Math.Max(-net, 0);
            NetOptionValue += net * array.Price.Value * product.Multiplier;
        }

        (Worst, ScanningRisk) = Scan();
        (LongDeltas, ShortDeltas) = DeltasByMonth(positions);
    }

    public Product Product { get; }

    public IReadOnlyList<ValuedPosition> Positions { get; }

    /// <summary>Null if no scenario loses.</summary>
    public Scenario? Worst { get; }

    public decimal ScanningRisk { get; }

    public decimal LongDeltas { get; }

    public decimal ShortDeltas { get; }

    public decimal SpreadCharge => Product.SpreadCharge * Math.Min(LongDeltas, ShortDeltas);

    public decimal Credit { get; internal set; }

    public long ShortOptions { get; }

    public decimal ShortOptionMinimum => Product.ShortOptionMinimum * ShortOptions;

    /// <summary>What the short option minimum adds.</summary>
    public decimal MinimumTopUp => Math.Max(ShortOptionMinimum - (ScanningRisk + SpreadCharge - Credit), 0);

    public decimal NetOptionValue { get; }

    public decimal Unrounded => ScanningRisk + SpreadCharge - Credit + MinimumTopUp - NetOptionValue;

    /// <summary>It is negative when long options are worth more than the risk.</summary>
    public Money Margin => Money.RoundedUp(Unrounded, Product.Currency);

    internal decimal NetDelta => LongDeltas - ShortDeltas;

    /// <summary>The worst loss, less what volatility alone accounts for.</summary>
    internal decimal PriceRisk =>
        Worst is null
            ? 0
            : Math.Clamp(
                (
                    LossIn(Worst)
                    + LossIn(Scenario.All[Worst.Paired - 1])
                    - LossIn(Scenario.All[0])
                    - LossIn(Scenario.All[1])
                ) / 2,
                0,
                ScanningRisk
            );

    public decimal LossIn(Scenario scenario) =>
        scenario.LossOn(futuresRange) + (optionLosses?[scenario.Number - 1] ?? 0);

    private static (decimal Longs, decimal Shorts) DeltasByMonth(ValuedPosition[] positions)
    {
        var months = positions is [var only]
            ? [only.Net * only.Array.Delta]
            : positions
                .AggregateBy(
                    position => position.Array.Month,
                    0m,
                    (sum, position) => sum + (position.Net * position.Array.Delta)
                )
                .Select(month => month.Value)
                .ToArray();
        return (months.Sum(delta => Math.Max(delta, 0)), months.Sum(delta => Math.Max(-delta, 0)));
    }

    private (Scenario? Scenario, decimal Loss) Scan()
    {
        (Scenario? Scenario, decimal Loss) worst = (null, 0);
        foreach (var scenario in Scenario.All)
        {
            // Futures alone lose most at one whole range.
            if (
                (optionLosses is not null || Math.Abs(scenario.Thirds) == 3)
                && LossIn(scenario) is var loss
                && loss > worst.Loss
            )
            {
                worst = (scenario, loss);
            }
        }

        return worst;
    }
}
