using CdsFunctions.Domain.Derivatives.Declarations;
using CdsFunctions.Domain.Derivatives.Margin.Collateral;
using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin;

/// <summary>
/// Divides a member's positions in futures and options into risk accounts, each of which is margined on its own.
/// </summary>
internal static class RiskAccounts
{
    /// <summary>
    /// Returns the portfolio of each of a member's risk accounts: each non-omnibus account together with its
    /// sub-accounts, each declared client, and each side of each balance account.
    /// </summary>
    public static IEnumerable<Portfolio> Of(DerivativesBook book, Reconciled gcm) =>
        book
            .Listing.AccountsOf(gcm.Member)
            .Where(account => account.Type != AccountType.Omnibus)
            .GroupBy(account => account.Main)
            .Select(family => new Portfolio(
                new(family.Key, family.Key.Name),
                family.First().Pool,
                family
                    .SelectMany(account => ExposuresOf(book, account))
                    .AggregateBy(exposure => exposure.Series, 0L, (sum, exposure) => sum + exposure.Net)
                    .Select(series => new Exposure(series.Key, series.Value))
            ))
            .Concat(gcm.File?.Value.Portfolios() ?? [])
            .Concat(OfBalances(gcm.Balances));

    /// <summary>
    /// Returns two portfolios for each balance account, because its long side and its short side are margined as two
    /// unrelated clients. A negative long is margined as a short, and a negative short as a long. That treatment of
    /// negative balances is this house's own rule.
    /// </summary>
    public static IEnumerable<Portfolio> OfBalances(IEnumerable<Undeclared> balances) =>
        balances
            .GroupBy(balance => balance.Key.Account)
            .SelectMany(account =>
                new Portfolio[]
                {
                    new(
                        new(account.Key, GcmPosition.BalanceLong),
                        Pool.Gcm,
                        account.Select(row => new Exposure(
                            row.Key.Series,
                            Math.Max(row.Contracts.Longs, 0) + Math.Max(-row.Contracts.Shorts, 0)
                        ))
                    ),
                    new(
                        new(account.Key, GcmPosition.BalanceShort),
                        Pool.Gcm,
                        account.Select(row => new Exposure(
                            row.Key.Series,
                            -(Math.Max(row.Contracts.Shorts, 0) + Math.Max(-row.Contracts.Longs, 0))
                        ))
                    ),
                }
            );

    /// <summary>
    /// Returns the net position to margin in each series of an account. Long options in an account of type
    /// <c>client</c> are left out, so they earn no credit. Shorts that a specific deposit covers are also left out,
    /// because they carry no risk.
    /// </summary>
    private static IEnumerable<Exposure> ExposuresOf(DerivativesBook book, Account account)
    {
        var covered = SpecificDeposits.Covered(book, account.Id);
        return book
            .Positions.Of(account.Id)
            .Select(row =>
            {
                var (series, (longs, shorts)) = (row.Key.Series, row.Value.Contracts);
                var counted = account.Type == AccountType.Client && book.Listing.Series[series].IsOption ? 0 : longs;
                return new Exposure(series, counted - Math.Max(shorts - covered.GetValueOrDefault(series), 0));
            });
    }
}
