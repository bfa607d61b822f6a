using CdsFunctions.Domain.Securities.Limits.Rings;
using CdsFunctions.Domain.Securities.RiskFunds;
using static CdsFunctions.Formats.Reports.SecuritiesReporting;

namespace CdsFunctions.Formats.Reports;

/// <summary>
/// Participants' collateral, and their places in the credit rings. Until the close, they show the book as it stands.
/// </summary>
internal static class RingReports
{
    public static readonly Report[] All =
    [
        OfParticipants<FundStanding>(
            "contributions",
            "What is required and pledged in each fund and pool, in CAD",
            StepNames.Close,
            (book, date) => Contributions.Standings(book.AtCloseOrNow(date), date),
            row => row.Key.Participant,
            new()
            {
                { "fund", row => Cell.Word(row.Key.Fund) },
                { "required", row => row.Required },
                { "pledged", row => row.Pledged },
                { "shortfall", row => row.Shortfall },
            }
        ) with
        {
            FirstAfter = StepNames.SizeCollateral,
        },
        OfParticipants<CashContribution>(
            "contribution-postings",
            "Cash into and out of the funds and pools, in CAD",
            StepNames.Close,
            (book, date) => book.Contributions.Postings.ItemsOn(date),
            row => row.Key.Participant,
            new()
            {
                { "fund", row => Cell.Word(row.Key.Fund) },
                { "amount", row => row.Amount },
                { "reason", row => row.Reason },
            }
        ),
        OfParticipants<(RingPlace Place, CapChanges? Changes)>(
            "credit-rings",
            "Caps, pool contributions and initial ACV",
            StepNames.Close,
            (book, date) =>
                book.AtCloseOrNow(date)
                    .Rings.Places.Values()
                    .Select(place => (place, book.AtCloseOrNow(date).Rings.Changes.Find(place.Participant))),
            row => row.Place.Participant,
            new()
            {
                { "category", row => Cell.Word(row.Place.Category) },
                { "cap_cad", row => Cell.Cad(row.Place.CapCad) },
                { "cap_usd", row => Money.Exactly(row.Place.CapUsd, Currency.USD) },
                { "contribution", row => Cell.Cad(row.Place.Pool) },
                { "usd_pool", row => Cell.Cad(row.Place.UsdPool) },
                { "special", row => Cell.Cad(row.Place.Special) },
                { "rating_factor", row => Cell.Exact(row.Place.Factor) },
                { "own_acv", row => Cell.Cad(row.Place.OwnAcv) },
                { "initial_acv", row => Cell.Cad(row.Place.InitialAcv) },
                { "increase", row => Cell.Exact(row.Changes?.Increase?.Amount) },
                { "increase_date", row => row.Changes?.Increase?.Date },
                { "consents", row => string.Join(' ', row.Changes?.Increase?.Agreed ?? []) },
                { "reduced_to", row => Cell.Exact(row.Changes?.ReducedTo) },
            }
        ),
    ];
}
