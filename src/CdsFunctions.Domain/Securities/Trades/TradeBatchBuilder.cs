namespace CdsFunctions.Domain.Securities.Trades;

/// <summary>Fills the columns of a batch, with no allocation for each row.</summary>
public sealed class TradeBatchBuilder(int capacity)
{
    private readonly Dictionary<Isin, int> securities = [];
    private readonly Dictionary<LedgerId, int> ledgers = [];
    private readonly Dictionary<TradeConditions, int> conditions = [];
    private readonly List<TradeCodes> codes = new(capacity);
    private readonly List<long> quantities = new(capacity);
    private readonly List<long> prices = new(capacity);
    private readonly List<int> lines = new(capacity);
    private readonly List<int> idEnds = new(capacity);
    private readonly List<byte> idText = new(capacity * 10);

    public void Add(int line, ReadOnlySpan<byte> id, in TradeTerms terms)
    {
        codes.Add(
            new(
                Intern(securities, terms.Isin),
                Intern(ledgers, terms.Buyer),
                Intern(ledgers, terms.Seller),
                Intern(conditions, terms.Conditions)
            )
        );
        quantities.Add(terms.Quantity);
        prices.Add(terms.PriceNanos);
        lines.Add(line);
        idText.AddRange(id);
        idEnds.Add(idText.Count);
    }

    public TradeBatch ToBatch() =>
        new(
            InOrder(securities),
            InOrder(ledgers),
            InOrder(conditions),
            [.. codes],
            [.. quantities],
            [.. prices],
            [.. lines],
            [.. idEnds],
            [.. idText]
        );

    private static int Intern<T>(Dictionary<T, int> known, T value)
        where T : notnull
    {
        ref var index = ref CollectionsMarshal.GetValueRefOrAddDefault(known, value, out var exists);
        if (!exists)
        {
            index = known.Count - 1;
        }

        return index;
    }

    private static T[] InOrder<T>(Dictionary<T, int> known)
        where T : notnull => [.. known.OrderBy(entry => entry.Value).Select(entry => entry.Key)];
}
