namespace CdsFunctions.Domain.Derivatives.Settlement;

/// <summary>A member's day in one currency. Gains and premiums are paid to it; the margin is a requirement.</summary>
[MemoryPackable]
public sealed partial record SettlementSummary(
    PartyId Member,
    Money GainsAndLosses,
    Money Premiums,
    Money Margin,
    Moment Due
);

[MemoryPackable]
public sealed partial record DailySettlement(Journal<GainPosting> Gains, Journal<SettlementSummary> Summaries)
{
    public static readonly DailySettlement Empty = new(
        Journal.Empty<GainPosting>(),
        Journal.Empty<SettlementSummary>()
    );

    internal static DerivativesBook Summarise(DerivativesBook book, Stamp stamp)
    {
        var gains = book
            .Settlement.Gains.ItemsOn(stamp.Date)
            .ToLookup(gain => (gain.Position.Account.Member, gain.Amount.Currency), gain => gain.Amount);
        var margins = book
            .Margins.ItemsOn(stamp.Date)
            .ToLookup(margin => (margin.RiskAccount.Account.Member, margin.Margin.Currency), margin => margin.Margin);
        var summaries = gains
            .Concat(margins)
            .Select(group => group.Key)
            .Distinct()
            .Order()
            .Select(key => new SettlementSummary(
                key.Member,
                Money.Sum(gains[key], key.Currency),
                Money.Zero(key.Currency), // A future has no premium.
                Money.Sum(margins[key], key.Currency),
                Due(book, key.Member, key.Currency, stamp.Date)
            ));
        return book with
        {
            Settlement = book.Settlement with { Summaries = book.Settlement.Summaries.Append(stamp, summaries) },
        };
    }

    /// <summary>The member's deadline on the next business day that is not a holiday of the currency.</summary>
    private static Moment Due(DerivativesBook book, PartyId member, Currency currency, DateOnly today) =>
        book.Charter.When(
            book.Listing.Members[member].Limited ? Settings.LimitedSettlementDue : Settings.SettlementDue,
            book.Charter.Calendar.NextDayThatMoves(currency, today)
        );
}
