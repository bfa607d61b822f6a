using System.Globalization;

namespace CdsFunctions.Domain.Core.Amounts;

/// <summary>
/// An amount of money: a whole number of cents in one currency. Each method that makes one from a more precise amount
/// is named for its rounding. In a funds account, a positive amount is a credit and a negative amount is a debit.
/// </summary>
/// <remarks>
/// This struct is stored as its raw bytes, so its layout cannot change. See docs/internals/stored-format.md.
/// </remarks>
[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct Money
{
    private Money(decimal amount, Currency currency)
    {
        Amount = amount;
        Currency = currency;
    }

    /// <summary>The amount in dollars, with no fraction of a cent.</summary>
    public decimal Amount { get; }

    public Currency Currency { get; }

    public bool IsZero => Amount == 0;

    public static Money Zero(Currency currency) => new(0, currency);

    public static Money FromCents(Int128 cents, Currency currency) => new((decimal)cents / 100, currency);

    /// <summary>
    /// Rounds a debit (a negative amount) up to the next cent owed, and truncates a credit, so that rounding never
    /// costs the house. For example, -1.665 becomes -1.67, and 1.665 becomes 1.66.
    /// </summary>
    /// <remarks>
    /// CDS rounds the mark on a position in this way: see its procedures for trade settlement, section 7.6.
    /// </remarks>
    public static Money DebitUpCreditDown(decimal amount, Currency currency) =>
        Round(amount, currency, MidpointRounding.ToNegativeInfinity);

    /// <summary>Converts an amount that is already a whole number of cents, and throws for any other amount.</summary>
    public static Money Exactly(decimal amount, Currency currency) =>
        decimal.Round(amount, 2) == amount
            ? new(amount, currency)
            : throw new ArgumentException($"{amount} has a fraction of a cent.");

    /// <summary>Rounds to the nearest cent. Half a cent rounds away from zero, so -1.665 becomes -1.67.</summary>
    public static Money NearestHalfUp(decimal amount, Currency currency) =>
        Round(amount, currency, MidpointRounding.AwayFromZero);

    /// <summary>Rounds towards positive infinity, so 1.661 becomes 1.67 and -1.669 becomes -1.66.</summary>
    public static Money RoundedUp(decimal amount, Currency currency) =>
        Round(amount, currency, MidpointRounding.ToPositiveInfinity);

    /// <summary>Drops any fraction of a cent, so 1.669 becomes 1.66 and -1.669 becomes -1.66.</summary>
    public static Money Truncated(decimal amount, Currency currency) =>
        Round(amount, currency, MidpointRounding.ToZero);

    /// <summary>Converts a statistic in CAD, such as a value at risk, to the nearest cent.</summary>
    public static Money Estimate(double cad) => NearestHalfUp((decimal)cad, Currency.CAD);

    /// <summary>Converts an amount in CAD that is already a whole number of cents, and throws otherwise.</summary>
    public static Money Cad(decimal amount) => Exactly(amount, Currency.CAD);

    public static Money Sum(IEnumerable<Money> amounts, Currency currency) =>
        amounts.Aggregate(Zero(currency), (total, amount) => total + amount);

    /// <summary>Adds two amounts, and throws if their currencies differ.</summary>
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
