using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Positions.Prices;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Exercise;

/// <summary>Exercises options, and assigns them to the shorts.</summary>
internal static class Exercising
{
    /// <summary>The day's notices, but for those on a series that expires tonight.</summary>
    public static StepOutcome<DerivativesBook> AssignNotices(DerivativesBook book, PostingContext context)
    {
        var outcomes = new ExercisePostings(book, context);
        var noticed = book
            .Exercises.Notices.Keys()
            .Where(key =>
                book.Listing.Series[key.Series] is { IsOption: true } series
                && !series.ExpiresBy(context.Date, book.SharedData.Calendar)
            )
            .ToLookup(key => key.Series);
        var holders = noticed.Count == 0 ? noticed : outcomes.Holders(noticed.Contains);
        foreach (var notices in noticed)
        {
            Exercise(
                outcomes,
                book.Listing.Series[notices.Key],
                [.. holders[notices.Key].Union(notices).Order()],
                atExpiry: false
            );
        }

        return new(
            outcomes.ToBook(),
            $"Assigned {Wording.Count(outcomes.Taken, "exercised contract")}.",
            outcomes.Alerts
        );
    }

    /// <summary>
    /// At expiry, a long in the money is exercised unless it is abandoned, and any other only on notice.
    /// </summary>
    public static void Exercise(ExercisePostings outcomes, Series series, List<AccountSeries> holders, bool atExpiry)
    {
        var book = outcomes.Book;
        var underlying = SettlementPrices.OfUnderlying(book, series, outcomes.Today);
        if ((atExpiry || series.PaysCash) && underlying?.Date != outcomes.Today)
        {
            outcomes.Alerts.Add(
                $"{series.Underlying} has no price for {outcomes.Today.Iso()}, so "
                    + (
                        underlying is { } last
                            ? $"{series.Id} is exercised against its last, {last.Value}."
                            : $"the exercise of {series.Id} waits for the first day on which it has one."
                    )
            );
            if (underlying is null)
            {
                return;
            }
        }

        var isAutomatic = atExpiry && series.IsExercisedAutomatically(underlying!.Value.Value);
        var results = holders.ConvertAll(key =>
        {
            var (held, notice) = (outcomes.Positions[key], outcomes.UseNotice(key, Side.Long));
            var taken = isAutomatic ? Math.Max(held.Longs - notice.Abandoned, notice.Taken) : notice.Taken;
            return new ExerciseResult(
                key,
                atExpiry,
                held,
                isAutomatic ? held.Longs : 0,
                taken,
                0,
                underlying?.Value,
                default
            );
        });

        // The house's own shorts, from offsets, are assigned only what members' cannot take.
        var shorts = results.ConvertAll(result => result.Key.Account.Member.IsHouse ? 0 : result.Held.Shorts);
        var exercised = results.Sum(result => result.Taken);
        var drawn = Math.Min(exercised, shorts.Sum());
        var assigned = AssignmentDraw.Assign(
            shorts,
            drawn,
            book.SharedData.Get(DerivativesSettings.Seed),
            outcomes.Today,
            series.Id
        );
        foreach (var (result, share) in results.Zip(assigned))
        {
            outcomes.Apply(
                series,
                result with
                {
                    Assigned = result.Key.Account.Member.IsHouse ? exercised - drawn : share,
                }
            );
        }
    }
}
