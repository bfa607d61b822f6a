namespace CdsFunctions.Domain.Derivatives.FixedIncome;

/// <summary>What a contract, or an account's failed net, is worth to the account.</summary>
/// <param name="Contract">Null for what has failed.</param>
/// <param name="Days">Of a repo's term that are still to run.</param>
public sealed record Mark(AccountId Account, Isin Isin, Contract? Contract, Money OnPrice, Money OnRate, int Days = 0);

/// <summary>A coupon that goes to the side that would hold the bond, but for a repo or a fail.</summary>
/// <param name="Quantity">Negative for the side that pays.</param>
/// <param name="TradeId">Null for a fail.</param>
[MemoryPackable]
public sealed partial record PassedCoupon(
    AccountId Account,
    Isin Isin,
    DateOnly Date,
    long Quantity,
    Money Amount,
    string? TradeId
);

/// <summary>
/// Values fixed income at the end of a day. Interest is accrued to the next business day, when the result is paid, so a
/// bond's fall by its coupon and the coupon itself are in the same payment.
/// </summary>
/// <param name="priceOf">A price that stands in for the last, if there is one.</param>
public sealed class FixedIncomeValuer(DerivativesBook book, DateOnly today, Func<Isin, Price?>? priceOf = null)
{
    private readonly DateOnly next = book.SharedData.Calendar.NextBusinessDay(today);
    private readonly Dictionary<Isin, (Price Clean, decimal Accrued)> quotes = [];

    /// <summary>Before the close, initial margin accrues only as far as the last close did.</summary>
    public bool IsIntraday { get; init; }

    /// <summary>The latest. With none, no repo is marked on its rate.</summary>
    public decimal? Corra { get; } = book.FixedIncome.Variation.Corra.Floor(today)?.Value;

    public (Price Clean, decimal Accrued) QuoteOf(Isin isin) =>
        quotes.TryGetValue(isin, out var quote)
            ? quote
            : quotes[isin] = (
                priceOf?.Invoke(isin) ?? book.Underlyings.Prices.Latest(isin, Currency.CAD, today) ?? default,
                Coupons.Accrued(book.Underlyings.Securities[isin], IsIntraday ? today : next)
            );

    /// <summary>With its accrued interest.</summary>
    public Money ValueOf(Isin isin, long face) => Cad(face * (QuoteOf(isin).Clean.Value + QuoteOf(isin).Accrued) / 100);

    /// <summary>A leg is marked with its contract until its date, and from then on with what has failed.</summary>
    public IEnumerable<Mark> Marks() =>
        Unexpired()
            .SelectMany(MarksOf)
            .Concat(
                Fails()
                    .Select(fail => new Mark(
                        fail.Account,
                        fail.Isin,
                        null,
                        ValueOf(fail.Isin, fail.Quantity) + fail.Amount,
                        default
                    ))
            );

    /// <summary>The coupons that fall after today, up to the next business day.</summary>
    public IEnumerable<PassedCoupon> CouponsDue()
    {
        Dictionary<Isin, DateOnly[]> dates = [];
        var repos =
            from deal in Unexpired()
            where deal.IsRepo && deal.Terms.ValueDate <= today
            from contract in deal.Sides()
            select (
                contract.Account,
                deal.Terms.Isin,
                Quantity: contract.Sells ? deal.Terms.Quantity : -deal.Terms.Quantity,
                Id: (string?)deal.Id
            );
        return from owed in repos.Concat(
                Fails().Select(fail => (fail.Account, fail.Isin, fail.Quantity, Id: (string?)null))
            )
            let bond = book.Underlyings.Securities[owed.Isin]
            from date in dates.TryGetValue(owed.Isin, out var known)
                ? known
                : dates[owed.Isin] = [.. Coupons.Between(bond, today, next)]
            where owed.Quantity != 0
            select new PassedCoupon(
                owed.Account,
                owed.Isin,
                date,
                owed.Quantity,
                Cad(bond.ValueOf(owed.Quantity, Coupons.Size(bond))),
                owed.Id
            );
    }

    private static Money Cad(decimal amount) => Money.NearestHalfUp(amount, Currency.CAD);

    private IEnumerable<Deal> Unexpired() => book.FixedIncome.Open.Values().Where(deal => deal.LastDate > today);

    private IEnumerable<(AccountId Account, Isin Isin, long Quantity, Money Amount)> Fails() =>
        book
            .FixedIncome.NettedLegs()
            .Where(leg => leg.Date <= today)
            .GroupBy(
                leg => (leg.Account, leg.Isin),
                (key, legs) =>
                    (
                        key.Account,
                        key.Isin,
                        legs.Sum(leg => leg.Quantity),
                        Money.Cad(legs.Sum(leg => leg.Amount.Amount))
                    )
            );

    /// <summary>The two legs of a repo that has not opened cancel in price.</summary>
    private IEnumerable<Mark> MarksOf(Deal deal)
    {
        var terms = deal.Terms;
        var days = Math.Max(deal.LastDate.DayNumber - Math.Max(next.DayNumber, terms.ValueDate.DayNumber), 0);
        var onPrice =
            !deal.IsRepo ? Cad(terms.Quantity * (terms.Price.Value - QuoteOf(terms.Isin).Clean.Value) / 100)
            : terms.ValueDate > today ? default
            : ValueOf(terms.Isin, terms.Quantity) - deal.Amount - deal.InterestTo(next);
        var onRate = deal.Interest(Corra - terms.Rate ?? 0, days);
        return deal.Sides()
            .Select(side => new Mark(side.Account, terms.Isin, side, side.Share(onPrice), side.Share(onRate), days));
    }
}
