using CdsFunctions.Domain.Derivatives.Gcm;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin;

/// <summary>What is margined alone: a whole account, a declared client, or one side of a balance account.</summary>
[MemoryPackable]
public readonly partial record struct RiskAccount(AccountId Account, string Name);

/// <param name="Net">Long less short.</param>
public readonly record struct Exposure(RiskAccount RiskAccount, SeriesId Series, long Net);

internal static class RiskAccounts
{
    /// <summary>Every risk account's positions, once today's declarations have been reconciled.</summary>
    public static IEnumerable<Exposure> Of(DerivativesBook book, DateOnly today) =>
        book
            .Listing.Accounts.Values()
            .Where(account => account.Type != AccountType.Omnibus)
            .SelectMany(account => book.Positions.Of(account.Id))
            .Select(row => new Exposure(
                new(row.Key.Account, row.Key.Account.Name),
                row.Key.Series,
                row.Value.Contracts.Net
            ))
            .Concat(book.Gcm.Reconciled.ItemsOn(today).SelectMany(Of))
            .Where(exposure => exposure.Net != 0);

    /// <summary>
    /// The balance account's two sides are two unrelated clients.
    /// A negative long is margined as a short, and a negative short as a long.
    /// </summary>
    private static Exposure[] Of(GcmPosition position)
    {
        var ((account, series), (longs, shorts)) = (position.Key, position.Contracts);
        return position.Client == GcmPosition.Balance
            ?
            [
                new(new(account, GcmPosition.BalanceLong), series, Math.Max(longs, 0) + Math.Max(-shorts, 0)),
                new(new(account, GcmPosition.BalanceShort), series, -(Math.Max(shorts, 0) + Math.Max(-longs, 0))),
            ]
            : [new(new(account, position.Client), series, position.Contracts.Net)];
    }
}
