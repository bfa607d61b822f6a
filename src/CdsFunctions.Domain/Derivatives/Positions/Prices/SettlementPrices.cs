using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Positions.Prices;

public sealed record SettlementPrice(DateOnly Date, SeriesId Series, Price Price, decimal? Volatility = null);

[MemoryPackable]
public readonly partial record struct SeriesDate(SeriesId Series, DateOnly Date) : IComparable<SeriesDate>
{
    public int CompareTo(SeriesDate other) => (Series, Date).CompareTo((other.Series, other.Date));
}

/// <summary>The last known value of something.</summary>
/// <param name="Date">Null for a last trade price that stands in.</param>
public readonly record struct DatedValue<T>(DateOnly? Date, T Value);

/// <param name="Received">Every price that the operator has sent.</param>
/// <param name="Volatilities">Those of them that came with a volatility.</param>
/// <param name="Fixed">The price that the last calculation used for each series.</param>
/// <param name="LastTraded">The stand-in for a series that has never had a settlement price.</param>
[MemoryPackable]
public sealed partial record SettlementPrices(
    Table<SeriesDate, Price> Received,
    Table<SeriesDate, decimal> Volatilities,
    Table<SeriesId, Price> Fixed,
    DateOnly? FixedOn,
    Table<SeriesId, Price> LastTraded
)
{
    public static readonly SettlementPrices Empty = new(new(), new(), new(), null, new());

    public static RuleResult<DerivativesBook> Load(DerivativesBook book, Instruction<SettlementPrice> file)
    {
        var validation = file.Validate(price => book.Listing.Unknown(price.Series));
        var (received, volatilities) = (book.Prices.Received.Edit(), book.Prices.Volatilities.Edit());
        foreach (var (date, series, price, volatility) in validation.Accepted)
        {
            received.Set(new(series, date), price);
            if (volatility is { } given)
            {
                volatilities.Set(new(series, date), given);
            }
        }

        return validation.ToResult(
            book with
            {
                Prices = book.Prices with { Received = received.ToTable(), Volatilities = volatilities.ToTable() },
            }
        );
    }

    /// <summary>The last known price of an option's underlying.</summary>
    internal static DatedValue<Price>? OfUnderlying(DerivativesBook book, Series option, DateOnly today) =>
        option.Future is { } future ? book.Prices.Latest(future, today)
        : book.Underlyings.Prices.LatestDated(
            option.Security!.Value,
            book.Listing.Products[option.Product].Currency,
            today
        )
            is var (date, price)
            ? new(date, price)
        : null;

    /// <summary>
    /// The previous settlement price. On a series' first day there is none, so the best known price stands in.
    /// </summary>
    internal Price Previous(SeriesId series, DateOnly today) =>
        Fixed.TryGet(series, out var price) ? price : Latest(series, today)?.Value ?? default;

    internal DatedValue<Price>? Latest(SeriesId series, DateOnly today) =>
        Latest(Received, series, today) ?? (LastTraded.TryGet(series, out var traded) ? new(null, traded) : null);

    internal DatedValue<decimal>? LatestVolatility(SeriesId series, DateOnly today) =>
        Latest(Volatilities, series, today);

    private static DatedValue<T>? Latest<T>(Table<SeriesDate, T> values, SeriesId series, DateOnly today) =>
        values.Floor(new(series, today)) is var (key, value) && key.Series == series ? new(key.Date, value) : null;
}
