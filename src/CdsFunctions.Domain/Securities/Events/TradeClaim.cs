using CdsFunctions.Domain.Securities.Positions.Trades;

namespace CdsFunctions.Domain.Securities.Events;

[StructLayout(LayoutKind.Sequential, Pack = 1)]
public readonly record struct ClaimKey(long Trade, int Event) : IComparable<ClaimKey>
{
    public int CompareTo(ClaimKey other) => (Trade, Event).CompareTo((other.Trade, other.Event));
}

/// <summary>A quantity that one ledger owed another at the close of the capture date.</summary>
/// <param name="Reference">The trade's or the pledge's id.</param>
[MemoryPackable]
public sealed partial record Owed(string Reference, LedgerId To, LedgerId By, long Quantity);

/// <param name="Until">The last day on which its trade may settle.</param>
/// <param name="IsReleased">Its trade settled in the hours when nothing is paid.</param>
[MemoryPackable]
public sealed partial record PendingClaim(Owed Owed, DateOnly Until, bool IsReleased = false);

/// <summary>Claims between two ledgers, some of which wait for their trade to settle.</summary>
internal static class TradeClaim
{
    public static EventEffect[] Between(EventPostings postings, CorporateEvent running, EffectKind kind, Owed owed) =>
        [
            postings.Worth(running, kind, owed.To, owed.Quantity, running.Default) with
            {
                Reference = owed.Reference,
                Other = owed.By,
            },
            postings.Worth(running, kind, owed.By, -owed.Quantity, running.Default) with
            {
                Reference = owed.Reference,
                Other = owed.To,
            },
        ];

    public static void Await(EventPostings postings, CorporateEvent running, long trade, Owed owed)
    {
        var sharedData = postings.Book.SharedData;
        postings.Claims.Set(
            new(trade, running.Number),
            new(owed, running.PaidOn(sharedData.Calendar).AddDays(sharedData.Get(Settings.ClaimDays)))
        );
        postings.Effects.AddRange(Between(postings, running, EffectKind.ClaimPending, owed));
    }

    /// <summary>
    /// Whether a claim waits on it, or it was due by the capture date of an event that has yet to make its claims.
    /// </summary>
    public static bool MayCarry(SecuritiesBook book, Trade trade, DateOnly today) =>
        book.Events.Claims.From(new(trade.Number, 0)).Take(1).Any(row => row.Key.Trade == trade.Number)
        || book.Events.Unfinished()
            .Any(open =>
                open.Type.Family == Family.Distribution
                && open.Terms.Isin == trade.Terms.Isin
                && open.CaptureDate(book.SharedData.Calendar) is var capture
                && capture < today
                && trade.Terms.Conditions.ValueDate <= capture
            );

    /// <summary>Pays the claims on trades that have just settled.</summary>
    public static SecuritiesBook Release(SecuritiesBook book, IEnumerable<PricedTrade> settled, PostingContext context)
    {
        var released = (book.Events.Claims.Rows().Any() ? settled : [])
            .SelectMany(priced =>
                book.Events.Claims.From(new(priced.Trade.Number, 0))
                    .TakeWhile(row => row.Key.Trade == priced.Trade.Number)
            )
            .Where(row => row.Value.Until >= context.Date)
            .ToList();
        if (released is [])
        {
            return book;
        }

        var postings = new EventPostings(book, context);
        released.ForEach(row => Follow(postings, row.Key, row.Value with { IsReleased = true }));
        return postings.ToBook();
    }

    /// <summary>Pays what was released too late to be paid, and drops what has run out of time.</summary>
    public static void FollowAll(EventPostings postings)
    {
        foreach (
            var (key, claim) in postings
                .Book.Events.Claims.Rows()
                .Where(row => row.Value.IsReleased || row.Value.Until < postings.Context.Date)
        )
        {
            Follow(postings, key, claim);
        }
    }

    private static void Follow(EventPostings postings, ClaimKey key, PendingClaim claim)
    {
        var running = postings.Book.Events.All[key.Event];
        postings.Claims.SetUnless(!claim.IsReleased || postings.MayPay, key, claim);
        if (!claim.IsReleased)
        {
            postings.Effects.AddRange(
                Between(postings, running, EffectKind.ClaimLapsed, claim.Owed)
                    .Select(effect => effect with { ValueDate = claim.Until })
            );
        }
        else if (postings.MayPay)
        {
            Array.ForEach(Between(postings, running, EffectKind.TradeClaim, claim.Owed), effect =>
                postings.Force(running, effect)
            );
        }
    }
}
