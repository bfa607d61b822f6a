using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Margin.Collateral;

/// <summary>
/// The rules for specific deposits. A specific deposit is collateral for one short position, and consists of exactly
/// what the short would have to hand over: the underlying security for a call or a future, or the strike in cash for a
/// put. The covered contracts need no margin.
/// </summary>
/// <example>
/// With a multiplier of 100, a deposit of 250 shares covers 2 short calls. A deposit of 900.00 covers 1 short put with
/// a strike of 9.00.
/// </example>
internal static class SpecificDeposits
{
    /// <summary>
    /// Returns the number of whole contracts of each series that the account's specific deposits cover.
    /// </summary>
    public static Dictionary<SeriesId, long> Covered(DerivativesBook book, AccountId account) =>
        book
            .Collateral.Of(account.Member)
            .Where(row => row.Key.Covers?.Account == account)
            .AggregateBy(
                row => row.Key.Covers!.Value.Series,
                0L,
                (sum, row) => sum + (long)(row.Value / Needed(book, row.Key.Covers!.Value.Series).ForOne)
            )
            .ToDictionary();

    /// <summary>
    /// Refuses a specific deposit that is for an omnibus account, is for a series that has expired or delivers no
    /// security, or is of the wrong asset.
    /// </summary>
    public static Refusal? DoesNotCover(DerivativesBook book, CollateralKey key, DateOnly today)
    {
        var (account, id) = key.Covers!.Value;
        return book.Listing.UnknownOrExpired(id, today)
            ?? (
                book.Listing.AccountOf(account).Type == AccountType.Omnibus
                    ? Refused.NotEligible.At(
                        "account",
                        "An omnibus account is margined client by client.",
                        "Deposit it in the GCM pool."
                    )
                : book.Listing.Series[id] is not { PaysCash: false, Security: not null }
                    ? Refused.NotEligible.At("series", $"{id} does not deliver a security.", "Deposit it in a pool.")
                : Needed(book, id).Asset is var asset && asset != key.Asset
                    ? Refused.NotEligible.At(
                        key.Asset.IsCash ? "currency" : "isin",
                        $"A short in {id} is covered by {asset}.",
                        "Deposit that."
                    )
                : null
            );
    }

    private static (Asset Asset, decimal ForOne) Needed(DerivativesBook book, SeriesId id)
    {
        var (series, product) = (book.Listing.Series[id], book.Listing.ProductOf(id));
        return series.Kind == SeriesKind.Put
            ? (Asset.Cash(product.Currency), series.Strike!.Value.Value * product.Multiplier)
            : (Asset.Of(series.Security!.Value), product.Multiplier * book.Underlyings.UnitsOf(series.Security.Value));
    }
}
