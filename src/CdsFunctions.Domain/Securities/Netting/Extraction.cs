using CdsFunctions.Domain.Securities.Funds;
using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Trades;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>
/// Replaces each trade that is due with two obligations against the house, marked to the run's price and netted
/// into value-dated positions. Positions must have been marked first, so that nothing is marked twice.
/// </summary>
internal static class Extraction
{
    public static Worked<SecuritiesBook> Run(SecuritiesBook book, Stamp stamp)
    {
        var triages = book
            .Novation.Waiting.Values()
            .AsParallel()
            .AsOrdered()
            .Select(trades => Triage.Of(book, trades, stamp.Date))
            .ToList();
        var novations = triages.Select(triage => triage.Novated).OfType<Novated>().ToList();
        var exceptions = triages.SelectMany(triage => triage.Exceptions).ToList();
        var converted = exceptions
            .Where(excepted => excepted.Reason != ExceptionReason.NoPrice)
            .SelectMany(excepted => excepted.Trades.Trades())
            .ToList();

        var waiting = book.Novation.Waiting.Edit();
        foreach (var triage in triages)
        {
            waiting.SetUnless(triage.Waiting is null, triage.Batch, triage.Waiting!);
        }

        var desk = new NovationDesk(
            waiting.ToTable(),
            book.Novation.Novations.Append(stamp, novations),
            book.Novation.Exceptions.Append(stamp, exceptions)
        );
        var novated = Count(novations.Select(novation => novation.Trades));
        var unpriced = Count(exceptions.Select(excepted => excepted.Trades)) - converted.Count;
        return new(
            NetIn(book, novations, stamp) with
            {
                Novation = desk,
                Tft = book.Tft.Add(converted),
            },
            $"Novated {Wording.Count(novated, "trade")}; {converted.Count} became TFT and {unpriced} had no price."
        );
    }

    private static long Count(IEnumerable<TradeSet> sets) => sets.Sum(set => (long)set.Rows.Value.Length);

    private static SecuritiesBook NetIn(SecuritiesBook book, List<Novated> novations, Stamp stamp)
    {
        var (keys, nets) = NetByShard(novations);
        var positions = new PositionEditor(book.Positions);
        foreach (var (key, net) in keys.Zip(nets))
        {
            positions.Add(key, net.Quantity, Price.FromNanos(net.PriceNanos), Activity.NT, stamp.Date);
        }

        var marks = keys.Zip(nets, (key, net) => (key.Ledger, Money.FromCents(net.MarkCents, key.Currency)));
        return book with
        {
            Positions = positions.ToPositions(stamp),
            Funds = book.Funds.PostMarks(stamp, FundsReason.TradeMarks, marks),
        };
    }

    /// <summary>Sorted by key, so the result does not depend on the number of shards.</summary>
    private static (PositionKey[] Keys, Net[] Nets) NetByShard(List<Novated> novations)
    {
        var count = Environment.ProcessorCount;
        var shards = ParallelEnumerable
            .Range(0, count)
            .Select(shard => NettingShard.Run(novations, shard, count))
            .ToList();
        var keys = shards.SelectMany(shard => shard.Keys).ToArray();
        var nets = shards.SelectMany(shard => shard.Values).ToArray();
        Array.Sort(keys, nets);
        return (keys, nets);
    }
}
