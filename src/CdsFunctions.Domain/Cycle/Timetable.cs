namespace CdsFunctions.Domain.Cycle;

/// <summary>When each step and each cut-off falls.</summary>
public static class Timetable
{
    /// <summary>
    /// Every time of day at which a file's treatment changes: the steps, and the cut-offs between them.
    /// </summary>
    public static readonly IReadOnlySet<TimeSetting> Times = Settings.Sequences.SelectMany(times => times).ToHashSet();

    /// <summary>The steps of a date, in order of due time. There are none unless it is a business day.</summary>
    public static IEnumerable<DueStep> StepsOn(this Charter charter, DateOnly date) =>
        charter.Calendar.IsBusinessDay(date)
            ? Step
                .Repeated.SelectMany(runs => charter.Get(runs.Times).Select(runs.At))
                .Concat(Step.All)
                .Select(step => new DueStep(new(date, step.Name), charter.When(step.Time, date)))
                .OrderBy(step => step.Due)
            : [];

    /// <summary>
    /// The steps that follow a place in the log, without end. A step due at a given minute runs before a file
    /// received at that minute, so only a place that is itself a step can have more to come at its own time.
    /// </summary>
    public static IEnumerable<DueStep> StepsAfter(this Charter charter, Moment at, StepId? step)
    {
        var place = (at, step is { } id ? Step.Named(id.Name).Place : int.MaxValue);
        for (var date = at.Date; ; date = date.AddDays(1))
        {
            foreach (var due in charter.StepsOn(date).Where(due => (due.Due, due.Step.Place).CompareTo(place) > 0))
            {
                yield return due;
            }
        }
    }

    /// <summary>The latest step or cut-off that falls at or before the moment.</summary>
    public static Moment LastCutOff(this Charter charter, Moment at)
    {
        DateOnly[] days = [at.Date, charter.Calendar.PreviousBusinessDay(at.Date)];
        return days.Where(charter.Calendar.IsBusinessDay)
            .SelectMany(
                date => Times.Select(charter.Get).Concat(Step.Repeated.SelectMany(runs => charter.Get(runs.Times))),
                Moment.At
            )
            .Where(cutOff => cutOff <= at)
            .Max();
    }
}
