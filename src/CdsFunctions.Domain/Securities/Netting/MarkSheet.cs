using CdsFunctions.Domain.Securities.Positions.Marks;
using CdsFunctions.Domain.Securities.Positions.Trades;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>
/// The prices to which one extraction marks trades. The mark on each trade is not stored, because it can be calculated
/// again from these prices.
/// </summary>
/// <param name="Securities">The securities of every batch that was waiting, in order of ISIN.</param>
/// <param name="Marks">
/// One entry for each security and currency, at the security's index × 2 + the currency's number. An entry has the
/// default value if there is no price.
/// </param>
[MemoryPackable]
public sealed partial record MarkSheet(Isin[] Securities, TradeMark[] Marks)
{
    internal const int Currencies = 2;

    [MemoryPackIgnore]
    private readonly Dictionary<Isin, int> places = Securities
        .Index()
        .ToDictionary(one => one.Item, one => one.Index * Currencies);

    /// <summary>
    /// Builds the sheet from the latest prices, as of <paramref name="today"/>, of the securities that the batches
    /// list.
    /// </summary>
    internal static MarkSheet Of(SecuritiesBook book, IEnumerable<TradeBatch> batches, DateOnly today)
    {
        Isin[] securities = [.. batches.SelectMany(batch => batch.Securities).Distinct().Order()];
        var marks =
            from isin in securities
            from currency in Enum.GetValues<Currency>()
            select book.Prices.Latest(isin, currency, today) is { } price
                ? new TradeMark(price.Nanos, book.Register.Securities[isin].Units)
                : default;
        return new(securities, [.. marks]);
    }

    /// <summary>
    /// Returns the index in <see cref="Marks"/> of a security's first entry. Add a currency's number to get the index
    /// for that currency.
    /// </summary>
    internal int IndexOf(Isin isin) => places[isin];

    internal TradeMark For(Isin isin, Currency currency) => Marks[IndexOf(isin) + (int)currency];
}
