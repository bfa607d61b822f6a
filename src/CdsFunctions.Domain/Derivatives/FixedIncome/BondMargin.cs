using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Derivatives.FixedIncome;

/// <summary>
/// The initial margin on the net quantity of one bond that an account and its sub-accounts have yet to receive or
/// deliver. Initial margin is collateral against a future move in the price. Using the bond's haircut as the margin
/// rate is this house's own rule.
/// </summary>
/// <example>
/// An account is due to deliver bonds worth 1,010,000.00, with a haircut of 2%. The margin is 20,200.00.
/// </example>
/// <param name="Quantity">
/// The net face value. Positive if the account is to receive bonds, and negative if it is to deliver.
/// </param>
/// <param name="Value">The market value in CAD, including accrued interest, with the same sign as the quantity.</param>
/// <param name="Haircut">The bond's haircut as a fraction. 0.02 means 2%.</param>
public sealed record BondMargin(AccountId Account, Isin Isin, long Quantity, Money Value, decimal Haircut)
{
    /// <summary>The name of the risk account under which reports show an account's margin on fixed income.</summary>
    public const string RiskAccountName = "FIXED-INCOME";

    public Money Margin => Money.RoundedUp(Math.Abs(Value.Amount) * Haircut, Currency.CAD);

    /// <summary>Returns the margin on each of a member's unsettled net positions in bonds.</summary>
    /// <param name="isIntraday">
    /// True to accrue interest to today, and false to accrue it to the next business day.
    /// </param>
    public static List<BondMargin> Of(DerivativesBook book, PartyId member, DateOnly today, bool isIntraday = false)
    {
        var valuer = new FixedIncomeValuer(book, today) { IsIntraday = isIntraday };
        return
        [
            .. book
                .FixedIncome.UnsettledOf(member)
                .AggregateBy(
                    row => row.Key with { Account = book.Listing.AccountOf(row.Key.Account).Main },
                    0L,
                    (sum, row) => sum + row.Value
                )
                .Where(row => row.Value != 0)
                .Select(row => new BondMargin(
                    row.Key.Account,
                    row.Key.Isin,
                    row.Value,
                    valuer.ValueOf(row.Key.Isin, row.Value),
                    Haircuts.Of(
                        book.Underlyings.Securities[row.Key.Isin],
                        book.Underlyings.Assessments,
                        book.SharedData,
                        today
                    )
                )),
        ];
    }

    /// <summary>
    /// Returns one margin requirement for each of a member's accounts, which is the sum of the margins on its bonds. A
    /// position in one bond never offsets a position in another.
    /// </summary>
    internal static IEnumerable<MarginRequirement> Requirements(
        DerivativesBook book,
        PartyId member,
        DateOnly today,
        bool isIntraday
    ) =>
        from margin in Of(book, member, today, isIntraday)
        group margin.Margin.Amount by margin.Account into account
        select new MarginRequirement(
            new(account.Key, RiskAccountName),
            book.Listing.AccountOf(account.Key).Pool,
            account.Sum(),
            0,
            0,
            0,
            0,
            Money.Cad(account.Sum())
        );
}
