using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Derivatives.Reference;
using CsCheck;

namespace CdsFunctions.Tests.Derivatives.Margin;

public sealed class OptionModelTests
{
    private static readonly Gen<(
        double Price,
        double Strike,
        double Years,
        double Rate,
        double Volatility,
        bool OnFuture
    )> Terms = Gen.Select(
        Gen.Int[0, 400].Select(price => (double)price),
        Gen.Int[1, 400].Select(strike => (double)strike),
        OrZero(1000, 365),
        OrZero(2000, 10_000),
        OrZero(3000, 1000),
        Gen.Bool
    );

    /// <summary>
    /// The expected values are worked examples in Haug's Complete Guide to Option Pricing Formulas, and entries in
    /// Barone-Adesi and Whaley's table.
    /// </summary>
    [Theory]
    [InlineData(1, ExerciseStyle.European, false, 60, 65, 0.25, 0.08, 0.30, 2.1334, 0.0001)]
    [InlineData(-1, ExerciseStyle.European, true, 19, 19, 0.75, 0.10, 0.28, 1.7011, 0.0001)]
    [InlineData(1, ExerciseStyle.American, true, 90, 100, 0.5, 0.10, 0.25, 2.7437, 0.001)]
    [InlineData(1, ExerciseStyle.American, true, 110, 100, 0.5, 0.10, 0.25, 13.0170, 0.001)]
    [InlineData(-1, ExerciseStyle.American, true, 90, 100, 0.5, 0.10, 0.25, 12.4419, 0.001)]
    [InlineData(-1, ExerciseStyle.American, false, 100, 100, 0.25, 0.08, 0.20, 3.22, 0.005)]
    [InlineData(-1, ExerciseStyle.American, false, 80, 100, 0.25, 0.08, 0.20, 20, 0)]
    public void It_gives_the_published_values(
        int direction,
        ExerciseStyle style,
        bool onFuture,
        double price,
        double strike,
        double years,
        double rate,
        double volatility,
        double value,
        double tolerance
    ) =>
        Assert.Equal(
            value,
            new OptionModel(direction, style, onFuture, strike, years, rate, volatility).Value(price),
            tolerance
        );

    [Theory]
    // With no time left, an option is worth the amount by which it is in the money.
    [InlineData(1, ExerciseStyle.European, true, 0, 0.3, 10)]
    [InlineData(-1, ExerciseStyle.American, true, 0, 0.3, 0)]
    // With no volatility, a European option is worth the in-the-money amount, discounted.
    [InlineData(1, ExerciseStyle.European, true, 1, 0, 9.512294)]
    [InlineData(1, ExerciseStyle.American, true, 1, 0, 10)]
    // A call on a share is worth the price less the discounted strike: 110 - 100 × exp(-0.05).
    [InlineData(1, ExerciseStyle.American, false, 1, 0, 14.877058)]
    public void No_time_or_no_volatility_leaves_a_certain_value(
        int direction,
        ExerciseStyle style,
        bool onFuture,
        double years,
        double volatility,
        double value
    ) =>
        Assert.Equal(value, new OptionModel(direction, style, onFuture, 100, years, 0.05, volatility).Value(110), 1e-6);

    [Fact]
    public void A_call_less_a_put_is_worth_the_forward() => Seeded.Holds(Terms, 2000, terms =>
        {
            var discount = Math.Exp(-terms.Rate * terms.Years);
            var forward = (terms.Price * (terms.OnFuture ? discount : 1)) - (terms.Strike * discount);
            Assert.Equal(
                forward,
                Model(1, ExerciseStyle.European, terms).Value(terms.Price)
                    - Model(-1, ExerciseStyle.European, terms).Value(terms.Price),
                1e-9
            );
        });

    [Fact]
    public void An_American_option_is_worth_at_least_the_European_and_its_exercise() =>
        Seeded.Holds(Gen.Select(Terms, Gen.OneOf(1, -1)), 4000, draw =>
        {
            var (terms, direction) = draw;
            var least = Math.Max(
                Model(direction, ExerciseStyle.European, terms).Value(terms.Price),
                direction * (terms.Price - terms.Strike)
            );
            Assert.InRange(
                Model(direction, ExerciseStyle.American, terms).Value(terms.Price),
                least - 1e-9,
                (direction > 0 ? terms.Price : terms.Strike) + 1e-9
            );
        });

    [Fact]
    public void Delta_is_the_slope_of_the_value() =>
        Seeded.Holds(Gen.Select(Terms, Gen.OneOf(1, -1), Gen.Enum<ExerciseStyle>()), 2000, draw =>
        {
            var (model, price) = (Model(draw.Item2, draw.Item3, draw.Item1), draw.Item1.Price + 0.37);
            Assert.Equal((model.Value(price + 1e-5) - model.Value(price - 1e-5)) / 2e-5, model.Delta(price), 1e-4);
        });

    private static Gen<double> OrZero(int most, double scale) =>
        Gen.Int[-most / 10, most].Select(number => Math.Max(number, 0) / scale);

    private static OptionModel Model(
        int direction,
        ExerciseStyle style,
        (double Price, double Strike, double Years, double Rate, double Volatility, bool OnFuture) terms
    ) => new(direction, style, terms.OnFuture, terms.Strike, terms.Years, terms.Rate, terms.Volatility);
}
