using CdsFunctions.Domain.Securities.Positions.Marks;
using CdsFunctions.Domain.Securities.Positions.Trades;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>The prices that one extraction marks trades to. Each trade's mark follows from these.</summary>
/// <param name="Securities">Those of every batch that was waiting, in order.</param>
/// <param name="Marks">One for each security and currency. It is the type's default where there is no price.</param>
[MemoryPackable]
public sealed partial record MarkSheet(Isin[] Securities, TradeMark[] Marks)
{
    internal const int Currencies = 2;

    [MemoryPackIgnore]
    private readonly Dictionary<Isin, int> places = Securities
        .Index()
        .ToDictionary(one => one.Item, one => one.Index * Currencies);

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

    /// <summary>Where a security's marks start. A currency's number is added to it.</summary>
    internal int PlaceOf(Isin isin) => places[isin];

    internal TradeMark For(Isin isin, Currency currency) => Marks[PlaceOf(isin) + (int)currency];
}
