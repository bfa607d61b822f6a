using CdsFunctions.Domain.Securities.Positions;

namespace CdsFunctions.Domain.Securities.Netting;

/// <summary>What a run's trades add to one value-dated position.</summary>
internal struct Net
{
    public long Quantity;
    public long PriceNanos;
    public Int128 MarkCents;
}

/// <summary>Marks and nets the trades of some securities. Shards share no position, so they run side by side.</summary>
internal static class NettingShard
{
    public static Dictionary<PositionKey, Net> Run(IEnumerable<Novated> novations, int shard, int shards)
    {
        Dictionary<PositionKey, Net> nets = [];
        foreach (var novation in novations)
        {
            var batch = novation.Trades.Batch.Value;
            var marks = novation.Marks.Value;
            var isMine = Array.ConvertAll(batch.Securities, isin =>
                (HashCode.Combine(isin) & int.MaxValue) % shards == shard
            );
            foreach (var row in novation.Trades.Rows.Value)
            {
                var codes = batch.Codes[row];
                if (!isMine[codes.Security])
                {
                    continue;
                }

                var conditions = batch.Conditions[codes.Conditions];
                var mark = marks[Novated.Slot(codes.Security, conditions.Currency)];
                var quantity = batch.Quantities[row];
                var cents = mark.Cents(quantity, batch.PriceNanos[row]);
                var buyer = new PositionKey(
                    batch.Securities[codes.Security],
                    conditions.Currency,
                    conditions.ValueDate,
                    batch.Ledgers[codes.Buyer]
                );
                Add(nets, buyer, quantity, cents, mark.PriceNanos);
                Add(nets, buyer with { Ledger = batch.Ledgers[codes.Seller] }, -quantity, -cents, mark.PriceNanos);
            }
        }

        return nets;
    }

    private static void Add(
        Dictionary<PositionKey, Net> nets,
        PositionKey key,
        long quantity,
        Int128 cents,
        long priceNanos
    )
    {
        ref var net = ref CollectionsMarshal.GetValueRefOrAddDefault(nets, key, out _);
        net.Quantity += quantity;
        net.MarkCents += cents;
        net.PriceNanos = priceNanos;
    }
}
