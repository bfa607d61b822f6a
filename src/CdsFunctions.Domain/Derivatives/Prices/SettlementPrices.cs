namespace CdsFunctions.Domain.Derivatives.Prices;

[MemoryPackable]
public sealed partial record SettlementPrice(DateOnly Date, SeriesId Series, Price Price, decimal? Volatility = null);

[MemoryPackable]
public readonly partial record struct SeriesDate(SeriesId Series, DateOnly Date) : IComparable<SeriesDate>
{
    public int CompareTo(SeriesDate other) => (Series, Date).CompareTo((other.Series, other.Date));
}

/// <param name="Received">Every price that the operator has sent.</param>
/// <param name="Fixed">The price that the last calculation used for each series.</param>
/// <param name="LastTraded">The stand-in for a series that has never had a settlement price.</param>
[MemoryPackable]
public sealed partial record SettlementPrices(
    Table<SeriesDate, SettlementPrice> Received,
    Table<SeriesId, Price> Fixed,
    Table<SeriesId, Price> LastTraded
)
{
    public static readonly SettlementPrices Empty = new(new(), new(), new());

    public static Decision<DerivativesBook> Load(DerivativesBook book, Instruction<SettlementPrice> file)
    {
        var verdict = file.Judge(price => book.Listing.Unknown(price.Series));
        var received = book.Prices.Received.WithAll(verdict.Accepted, price => new(price.Series, price.Date));
        return verdict.Giving(book with { Prices = book.Prices with { Received = received } });
    }

    /// <summary>
    /// Fixes tonight's prices. A series with no price today keeps its last one, and the operator is told if it is in
    /// use.
    /// </summary>
    internal static (SettlementPrices Prices, List<string> Notices) Fix(DerivativesBook book, DateOnly today)
    {
        var prices = book.Prices;
        var inUse = book
            .Positions.Open.Rows()
            .Select(row => row.Key.Series)
            .Concat(book.Gcm.Standing.Values().SelectMany(file => file.Value).Select(row => row.Series))
            .ToHashSet();
        var tonight = prices.Fixed.Edit();
        List<string> notices = [];
        foreach (
            var series in book
                .Listing.Series.Values()
                .Where(series => series.Expiry >= today || inUse.Contains(series.Id))
        )
        {
            var latest = prices.Latest(series.Id, today);
            var price = latest?.Price ?? (prices.LastTraded.TryGet(series.Id, out var traded) ? traded : null);
            if (price is { } known)
            {
                tonight.Set(series.Id, known);
            }

            if (latest?.Date != today && inUse.Contains(series.Id))
            {
                notices.Add(
                    $"{series.Id} has no settlement price for {today.Iso()}. "
                        + (latest, price) switch
                        {
                            ({ } last, _) => $"It keeps {last.Price}, of {last.Date.Iso()}.",
                            (_, { }) => $"Its last trade price, {price}, stands in.",
                            _ =>
                                "It has never traded or been priced, so what is declared in it carries only spread charges.",
                        }
                );
            }
        }

        return (prices with { Fixed = tonight.ToTable() }, notices);
    }

    /// <summary>
    /// The previous settlement price. On a series' first day there is none, so the best known price stands in.
    /// </summary>
    internal Price Previous(SeriesId series, DateOnly today) =>
        Fixed.TryGet(series, out var price) ? price : Latest(series, today)?.Price ?? LastTraded.Find(series);

    private SettlementPrice? Latest(SeriesId series, DateOnly today) =>
        Received.Floor(new(series, today)) is var (key, price) && key.Series == series ? price : null;
}
