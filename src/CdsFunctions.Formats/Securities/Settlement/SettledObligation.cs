using CdsFunctions.Domain.Securities.Positions;
using CdsFunctions.Domain.Securities.Positions.Trades;
using CdsFunctions.Domain.Securities.Settlement.NetDeliveries;

namespace CdsFunctions.Formats.Securities.Settlement;

/// <summary>An obligation, or a part of an obligation, that has settled.</summary>
/// <param name="Id">
/// The settlement's id, made of the log entry, the ledger and a counter. It does not depend on who asks for it or when.
/// </param>
internal sealed record SettledObligation(string Id, PostingContext Context, Obligation Part, bool IsPartial)
{
    public static IEnumerable<SettledObligation> On(SecuritiesBook book, DateOnly date, Func<LedgerId, bool> wanted) =>
        Of(
            book,
            book.Positions.Updates.On(date, update => wanted(update.Key.Ledger)),
            book.Tft.Settled.On(date),
            book.Nets.Events.On(date),
            wanted
        );

    public static IEnumerable<SettledObligation> Since(SecuritiesBook earlier, SecuritiesBook book) =>
        Of(
            book,
            book.Positions.Updates.Since(earlier.Positions.Updates),
            book.Tft.Settled.Since(earlier.Tft.Settled),
            book.Nets.Events.Since(earlier.Nets.Events),
            _ => true
        );

    private static IEnumerable<SettledObligation> Of(
        SecuritiesBook book,
        IEnumerable<(PostingContext Context, PositionUpdate Item)> updates,
        IEnumerable<(PostingContext Context, PricedTrade Item)> trades,
        IEnumerable<(PostingContext Context, NetEvent Item)> nets,
        Func<LedgerId, bool> wanted
    )
    {
        var ofPositions =
            from row in updates
            where row.Item.Activity == Activity.ST && wanted(row.Item.Key.Ledger)
            let part = Obligation.Of(book, row.Item.Key, -row.Item.Change, row.Item.Price, row.Context.Date)
            select (row.Context, part, IsPartial: row.Item.Balance != 0);
        var ofTrades =
            from row in trades
            from side in Obligation.SidesOf(row.Item)
            select (row.Context, side, IsPartial: false);
        var ofFixedIncome =
            from row in nets
            where row.Item is { Status: NetStatus.Settled or NetStatus.PartSettled, Instruction.Ledger: not null }
            select (row.Context, Obligation.Of(row.Item.Instruction), IsPartial: row.Item.Status != NetStatus.Settled);

        Dictionary<(long Entry, LedgerId Ledger), int> counts = [];
        foreach (var (context, part, isPartial) in ofPositions.Concat(ofTrades).Concat(ofFixedIncome))
        {
            if (wanted(part.Ledger))
            {
                var count = counts[(context.Entry, part.Ledger)] =
                    counts.GetValueOrDefault((context.Entry, part.Ledger)) + 1;
                yield return new(
                    FormattableString.Invariant($"{context.Entry}-{part.Ledger}-{count}"),
                    context,
                    part,
                    isPartial
                );
            }
        }
    }
}
