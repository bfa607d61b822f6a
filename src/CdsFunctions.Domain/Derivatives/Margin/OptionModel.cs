using CdsFunctions.Domain.Derivatives.Reference;
using MathNet.Numerics.Distributions;
using MathNet.Numerics.RootFinding;

namespace CdsFunctions.Domain.Derivatives.Margin;

/// <summary>
/// The value of one option at any price of its underlying: Black–Scholes on a security, Black-76 on a future, and
/// Barone-Adesi and Whaley's (1987) premium on top of either for early exercise.
/// </summary>
public sealed class OptionModel
{
    // Below this standard deviation the underlying's path is as good as certain.
    private const double Certain = 1e-9;

    private readonly int direction;
    private readonly double strike;
    private readonly double deviation;
    private readonly double discount;
    private readonly double growth;
    private readonly bool mayExerciseEarly;
    private readonly double exponent;
    private readonly double? critical;

    /// <param name="direction">+1 for a call and -1 for a put.</param>
    /// <param name="rate">Continuous, and not negative.</param>
    public OptionModel(
        int direction,
        ExerciseStyle style,
        bool onFuture,
        double strike,
        double years,
        double rate,
        double volatility
    )
    {
        var carry = onFuture ? 0 : rate;
        this.direction = direction;
        this.strike = strike;
        deviation = volatility * Math.Sqrt(years);
        discount = Math.Exp(-rate * years);
        growth = Math.Exp(carry * years);

        // Early exercise gains only interest, which a call on a security would lose.
        mayExerciseEarly = style == ExerciseStyle.American && discount < 1 && (onFuture || direction < 0);
        if (mayExerciseEarly && deviation > Certain)
        {
            var variance = volatility * volatility;
            var drift = (2 * carry / variance) - 1;
            exponent =
                (-drift + (direction * Math.Sqrt((drift * drift) + (8 * rate / (variance * (1 - discount)))))) / 2;
            critical = CriticalPrice();
        }
    }

    public static OptionModel Of(Series option, int days, decimal rate, double volatility) =>
        new(
            option.Direction,
            option.Style,
            option.Future is not null,
            (double)option.Strike!.Value.Value,
            days / 365.0,
            (double)rate,
            volatility
        );

    public double Value(double price) => At(price).Value;

    public double Delta(double price) => At(price).Delta;

    private (double Value, double Delta) At(double price)
    {
        var held = European(price);
        var exercised = (Value: direction * (price - strike), Delta: (double)direction);
        if (critical is { } boundary)
        {
            if (direction * (price - boundary) >= 0)
            {
                return exercised;
            }

            var premium = PremiumAt(boundary) * Math.Pow(price / boundary, exponent);
            held = (held.Value + premium, held.Delta + (premium > 0 ? premium * exponent / price : 0));
        }

        return mayExerciseEarly && exercised.Value > held.Value ? exercised : held;
    }

    private (double Value, double Delta) European(double price)
    {
        var forward = price * growth;
        var (first, second) =
            deviation > Certain && forward > 0
                ? Chances(Math.Log(forward / strike) / deviation)
                : Certainly(Math.Sign(direction * (forward - strike)));
        return (
            Math.Max(discount * direction * ((forward * first) - (strike * second)), 0),
            discount * growth * direction * first
        );

        (double, double) Chances(double moneyness) =>
            (
                Normal.CDF(0, 1, direction * (moneyness + (deviation / 2))),
                Normal.CDF(0, 1, direction * (moneyness - (deviation / 2)))
            );

        static (double, double) Certainly(int inTheMoney) => ((inTheMoney + 1) / 2.0, (inTheMoney + 1) / 2.0);
    }

    /// <summary>The early-exercise premium at a price, if that were the critical one.</summary>
    private double PremiumAt(double price) => (direction - European(price).Delta) * price / exponent;

    /// <summary>Where holding and exercising are worth the same. Null if that is too far away to matter.</summary>
    private double? CriticalPrice()
    {
        const int Doublings = 40;
        var far = strike;
        for (var step = 0; step < Doublings && Gain(far) <= 0; step++)
        {
            far *= direction > 0 ? 2 : 0.5;
        }

        return Bisection.TryFindRoot(
            Gain,
            Math.Min(strike, far),
            Math.Max(strike, far),
            strike * 1e-11,
            200,
            out var root
        )
            ? root
            : null;

        double Gain(double price) => (direction * (price - strike)) - European(price).Value - PremiumAt(price);
    }
}
