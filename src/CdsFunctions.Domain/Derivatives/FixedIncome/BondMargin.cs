using CdsFunctions.Domain.Derivatives.Margin;
using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Derivatives.FixedIncome;

/// <summary>Initial margin on what an account and its sub-accounts have yet to receive or deliver of one security.</summary>
/// <param name="Value">With accrued interest, and with the quantity's sign.</param>
public sealed record BondMargin(AccountId Account, Isin Isin, long Quantity, Money Value, decimal Haircut)
{
    public const string RiskAccountName = "FIXED-INCOME";

    public Money Margin => Money.RoundedUp(Math.Abs(Value.Amount) * Haircut, Currency.CAD);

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

    /// <summary>No security offsets another.</summary>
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
