using CdsFunctions.Domain.Derivatives.Positions;

namespace CdsFunctions.Domain.Derivatives.Deliveries;

/// <summary>Securities that an account owes the house, or is owed by it, against payment.</summary>
/// <param name="Units">What the price is for: shares, or hundreds of face.</param>
/// <param name="Amount">To the member.</param>
/// <param name="Ledger">Where it settles. Null while the member has none, and may settle it elsewhere.</param>
/// <param name="IsBooked">Whether it has become a trade, after which its ledger no longer follows the member's.</param>
[MemoryPackable]
public sealed partial record DeliveryObligation(
    long Number,
    AccountSeries Position,
    DeliverySource Source,
    bool MemberDelivers,
    long Contracts,
    Isin Isin,
    long Units,
    Price Price,
    Money Amount,
    DateOnly Assigned,
    DateOnly ValueDate,
    LedgerId? Ledger = null,
    bool IsBooked = false
)
{
    public static DeliverySource SourceOf(DerivativesBook book, SeriesId id) =>
        book.Listing.Series[id] is not { IsOption: false } future ? DeliverySource.Option
        : future.Security is { } isin && book.Underlyings.UnitsOf(isin) == 1 ? DeliverySource.ShareFuture
        : DeliverySource.OtherFuture;

    internal static DeliveryObligation Of(
        DerivativesBook book,
        AccountSeries key,
        bool delivers,
        long contracts,
        Price price,
        DateOnly today
    )
    {
        var (series, product, calendar) = (
            book.Listing.Series[key.Series],
            book.Listing.ProductOf(key.Series),
            book.SharedData.Calendar
        );
        var (isin, units) = (series.Security!.Value, (long)(contracts * product.Multiplier));
        var amount = Money.NearestHalfUp(units * price.Value, product.Currency);
        var valueDate = calendar.NextDayThatMoves(
            product.Currency,
            calendar.BusinessDaysAfter(today, book.SharedData.Get(DerivativesSettings.DeliveryDays) - 1)
        );
        return new(
            0,
            key,
            SourceOf(book, key.Series),
            delivers,
            contracts,
            isin,
            units,
            price,
            delivers ? amount : -amount,
            today,
            valueDate
        );
    }
}
