using CdsFunctions.Domain.Derivatives.Positions;
using CdsFunctions.Domain.Derivatives.Reference;

namespace CdsFunctions.Domain.Derivatives.Exercise;

public enum NoticeAction : byte
{
    Exercise,
    Abandon,
    Tender,

    /// <summary>Withdraws all the account's notices on the series.</summary>
    Cancel,
}

public sealed record GivenNotice(AccountSeries Position, NoticeAction Action, long Quantity);

/// <summary>Takes exercise notices, contrary instructions and tenders. They add up until they are assigned.</summary>
public static class Notices
{
    public static RuleResult<DerivativesBook> Exercise(DerivativesBook book, Instruction<GivenNotice> file) =>
        Take(book, file, Side.Long, (notice, series) => NotExercisable(book, notice, series, file.At));

    public static RuleResult<DerivativesBook> Tender(DerivativesBook book, Instruction<GivenNotice> file) =>
        Take(book, file, Side.Short, (_, series) => NotTenderable(book, series, file.At));

    internal static Refusal? NotDeliverable(DerivativesBook book, Series series, Moment at) =>
        book.Listing.UnknownOrExpired(series.Id, book.BusinessDate(at))
        ?? (
            series.IsDeliverableFuture
                ? null
                : Refused.NotDeliverable.At(
                    "series",
                    $"{series.Id} is {(series.IsOption ? "an option" : "settled in cash")}."
                )
        )
        ?? book.SharedData.PastCutOff(at, DerivativesSettings.NoticeCutOff, "series");

    private static RuleResult<DerivativesBook> Take(
        DerivativesBook book,
        Instruction<GivenNotice> file,
        Side side,
        Func<GivenNotice, Series, Refusal?> notAllowed
    )
    {
        var notices = book.Exercises.Notices.Edit();
        var validation = file.Validate(notice =>
            book.Listing.NotOwn(file.Sender, notice.Position.Account)
            ?? book.Listing.Unknown(notice.Position.Series)
            ?? notAllowed(notice, book.Listing.Series[notice.Position.Series])
            ?? Add(notices, notice, book.Positions.Open.Find(notice.Position).Contracts.On(side), side)
        );
        return validation.ToResult(book with { Exercises = book.Exercises with { Notices = notices.ToTable() } });
    }

    private static Refusal? Add(
        TableEditor<AccountSeries, StandingNotice> notices,
        GivenNotice notice,
        long held,
        Side side
    )
    {
        var (key, action, quantity) = notice;
        var (taken, abandoned) = notices.Find(key);
        if (action == NoticeAction.Cancel)
        {
            notices.Remove(key);
            return taken + abandoned > 0
                ? null
                : Refused.WrongStatus.At("action", $"No notice stands for {key.Series} in {key.Account}.");
        }

        if (taken + abandoned + quantity > held)
        {
            return Refused.MoreThanHeld.At(
                "quantity",
                $"{key.Account} holds {held} {side.ToString().ToLowerInvariant()} of {key.Series}, and has given notice on {taken + abandoned}."
            );
        }

        notices.Set(
            key,
            action == NoticeAction.Abandon ? new(taken, abandoned + quantity) : new(taken + quantity, abandoned)
        );
        return null;
    }

    /// <summary>On a series' last day every notice is an instruction for its expiry, and is taken until then.</summary>
    private static Refusal? NotExercisable(DerivativesBook book, GivenNotice notice, Series series, Moment at)
    {
        var (calendar, next) = (book.SharedData.Calendar, book.ExpiryDate(at));
        return !series.IsOption ? Refused.NotExercisable.At("series", $"{series.Id} is a future.", "Tender it instead.")
            : series.Expiry < next
                ? Refused.ExpiredSeries.At(
                    "series",
                    $"{series.Id} expired at {book.SharedData.Get(DerivativesSettings.Expiry).Iso()} on its last day, {series.Expiry.Iso()}."
                )
            : series.ExpiresBy(book.BusinessDate(at), calendar) ? null
            : notice.Action == NoticeAction.Abandon
                ? Refused.NotExercisable.At(
                    "action",
                    $"{series.Id} does not expire until {series.Expiry.Iso()}.",
                    "Send a contrary instruction on that day."
                )
            : series.Style == ExerciseStyle.European
                ? Refused.NotExercisable.At("series", $"{series.Id} is European, and expires on {series.Expiry.Iso()}.")
            : book.SharedData.PastCutOff(at, DerivativesSettings.NoticeCutOff, "series");
    }

    private static Refusal? NotTenderable(DerivativesBook book, Series series, Moment at) =>
        NotDeliverable(book, series, at)
        ?? (
            (series.TenderFrom ?? new(series.Expiry.Year, series.Expiry.Month, 1)) is var first
            && book.BusinessDate(at) < first
                ? Refused.OutsideWindow.At("series", $"{series.Id} may be tendered from {first.Iso()}.")
                : null
        );
}
