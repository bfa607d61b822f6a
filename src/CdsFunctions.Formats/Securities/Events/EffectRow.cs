using CdsFunctions.Domain.Securities.Events;

namespace CdsFunctions.Formats.Securities.Events;

/// <summary>One effect that a corporate event had on one ledger or, in a preview, would have.</summary>
public sealed record EffectRow(PostingContext Context, EventEffect Effect, CorporateEvent Event)
{
    public static IEnumerable<EffectRow> Of(
        SecuritiesBook book,
        IEnumerable<(PostingContext Context, EventEffect Item)> effects
    ) =>
        effects
            .Select(row => new EffectRow(row.Context, row.Item, book.Events.All[row.Item.Event]))
            .OrderBy(row => row.Event.Terms.Code, StringComparer.Ordinal)
            .ThenBy(row => row.Event.Terms.Id);
}
