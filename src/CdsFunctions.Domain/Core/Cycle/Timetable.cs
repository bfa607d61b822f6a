namespace CdsFunctions.Domain.Core.Cycle;

/// <summary>When each step and each cut-off falls.</summary>
public static class Timetable
{
    /// <summary>
    /// Every time of day at which a file's treatment changes: the steps, and the cut-offs between them.
    /// </summary>
    public static readonly IReadOnlySet<TimeSetting> Times = Settings.Sequences.SelectMany(times => times).ToHashSet();

    /// <summary>The steps of a date, in order of due time. There are none unless it is a business day.</summary>
    public static IEnumerable<DueStep> StepsOn(this SharedReferenceData sharedData, DateOnly date) =>
        sharedData.Calendar.IsBusinessDay(date)
            ? Step
                .Repeated.SelectMany(runs => sharedData.Get(runs.Times).Select(runs.At))
                .Concat(Step.All)
                .Select(step => new DueStep(new(date, step.Name), sharedData.When(step.Time, date)))
                .OrderBy(step => step.Due)
            : [];

    /// <summary>
    /// The steps that follow a place in the log, without end. A step due at a given minute runs before a file
    /// received at that minute, so only a place that is itself a step can have more to come at its own time.
    /// </summary>
    public static IEnumerable<DueStep> StepsAfter(this SharedReferenceData sharedData, Moment at, StepId? step)
    {
        var place = (at, step is { } id ? Step.Named(id.Name).Place : int.MaxValue);
        for (var date = at.Date; ; date = date.AddDays(1))
        {
            foreach (var due in sharedData.StepsOn(date).Where(due => (due.Due, due.Step.Place).CompareTo(place) > 0))
            {
                yield return due;
            }
        }
    }

    /// <summary>The latest step or cut-off that falls at or before the moment.</summary>
    public static Moment LastCutOff(this SharedReferenceData sharedData, Moment at)
    {
        DateOnly[] days = [at.Date, sharedData.Calendar.PreviousBusinessDay(at.Date)];
        return days.Where(sharedData.Calendar.IsBusinessDay)
            .SelectMany(
                date =>
                    Times.Select(sharedData.Get).Concat(Step.Repeated.SelectMany(runs => sharedData.Get(runs.Times))),
                Moment.At
            )
            .Where(cutOff => cutOff <= at)
            .Max();
    }
}
