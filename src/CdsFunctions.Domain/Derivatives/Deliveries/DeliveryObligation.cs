using CdsFunctions.Domain.Derivatives.Positions;

namespace CdsFunctions.Domain.Derivatives.Deliveries;

/// <summary>
/// An obligation to exchange securities for cash, which arises when an option is exercised or a future is tendered.
/// Either the member's account delivers the securities to the house, or the house delivers them to the account.
/// </summary>
/// <example>
/// Exercising 2 calls with a strike of 9.00 and a multiplier of 100 gives 200 units. The holder receives the shares,
/// and its amount is −1,800.00.
/// </example>
/// <param name="MemberDelivers">True if the member delivers the securities, and false if it receives them.</param>
/// <param name="Units">
/// The quantity, in the units that the price is quoted for: shares, or hundreds of face value.
/// </param>
/// <param name="Price">The option's strike, or the future's settlement price.</param>
/// <param name="Amount">The cash that the member receives. Negative if the member pays.</param>
/// <param name="Assigned">The date on which the contracts were assigned.</param>
/// <param name="ValueDate">The date on which the delivery is due to settle.</param>
/// <param name="Ledger">
/// The ledger in the securities book where the delivery settles. Null while the member has no ledger, in which case the
/// member may settle outside the house.
/// </param>
/// <param name="IsBooked">
/// Whether the securities book has made a trade of the delivery. From then on, a change of the member's ledger no
/// longer changes the delivery's ledger.
/// </param>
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
    /// <summary>Returns the kind of contract that a series is, for the purpose of reporting its deliveries.</summary>
    public static DeliverySource SourceOf(DerivativesBook book, SeriesId id) =>
        book.Listing.Series[id] is not { IsOption: false } future ? DeliverySource.Option
        : future.Security is { } isin && book.Underlyings.UnitsOf(isin) == 1 ? DeliverySource.ShareFuture
        : DeliverySource.OtherFuture;

    /// <summary>
    /// Creates the delivery for exercised, tendered or assigned contracts. The value date is <c>delivery.days</c>
    /// business days ahead, or later if the currency cannot be paid on that day. The register gives the delivery its
    /// number.
    /// </summary>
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
        var valueDate = calendar.NextPaymentDay(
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
