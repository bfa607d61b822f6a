using System.Globalization;

namespace CdsFunctions.Domain.Core.Amounts;

/// <summary>
/// A whole number of cents in one currency. Every way to make one from a finer amount names its rounding.
/// </summary>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Money
{
    private Money(decimal amount, Currency currency)
    {
        Amount = amount;
        Currency = currency;
    }

    public decimal Amount { get; }

    public Currency Currency { get; }

    public bool IsZero => Amount == 0;

    public static Money Zero(Currency currency) => new(0, currency);

    public static Money FromCents(Int128 cents, Currency currency) => new((decimal)cents / 100, currency);

    /// <summary>
    /// A debit rounds up to the cent and a credit is truncated, so the residue never costs the house.
    /// </summary>
    public static Money DebitUpCreditDown(decimal amount, Currency currency) =>
        Round(amount, currency, MidpointRounding.ToNegativeInfinity);

    /// <summary>For an amount that is already a whole number of cents.</summary>
    public static Money Exactly(decimal amount, Currency currency) =>
        decimal.Round(amount, 2) == amount
            ? new(amount, currency)
            : throw new ArgumentException($"{amount} has a fraction of a cent.");

    public static Money NearestHalfUp(decimal amount, Currency currency) =>
        Round(amount, currency, MidpointRounding.AwayFromZero);

    public static Money RoundedUp(decimal amount, Currency currency) =>
        Round(amount, currency, MidpointRounding.ToPositiveInfinity);

    public static Money Truncated(decimal amount, Currency currency) =>
        Round(amount, currency, MidpointRounding.ToZero);

    /// <summary>For a statistic, to the nearest cent.</summary>
    public static Money Estimate(double cad) => NearestHalfUp((decimal)cad, Currency.CAD);

    public static Money Cad(decimal amount) => Exactly(amount, Currency.CAD);

    public static Money Sum(IEnumerable<Money> amounts, Currency currency) =>
        amounts.Aggregate(Zero(currency), (total, amount) => total + amount);

    public static Money operator +(Money left, Money right) =>
        left.Currency == right.Currency
            ? new(left.Amount + right.Amount, left.Currency)
            : throw new InvalidOperationException($"{left} and {right} are in different currencies.");

    public static Money operator -(Money left, Money right) => left + -right;

    public static Money operator -(Money money) => new(-money.Amount, money.Currency);

    public override string ToString() => string.Create(CultureInfo.InvariantCulture, $"{Amount:N2} {Currency}");

    private static Money Round(decimal amount, Currency currency, MidpointRounding rounding) =>
        new(decimal.Round(amount, 2, rounding), currency);
}
