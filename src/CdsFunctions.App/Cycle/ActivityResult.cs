namespace CdsFunctions.App.Cycle;

/// <summary>
/// The result that an activity returns to its orchestration. The result is stored as JSON in the orchestration's
/// history.
/// </summary>
/// <param name="Done">Whether the activity's step has been applied, or is not in the timetable.</param>
/// <param name="Pause">
/// Whether the orchestration has nothing to do until its timer fires or it gets a wake event.
/// </param>
/// <param name="For">
/// How long to pause on the real clock. The duration is null in a sandbox and for a stopped book, where only an event
/// ends the pause.
/// </param>
public sealed record ActivityResult(bool Done, bool Pause, TimeSpan? For = null)
{
    /// <summary>The number of the last commit that the activity made. Null if the activity applied no step.</summary>
    public long? Commit { get; init; }

    /// <summary>The summary of the step that the activity last applied. Null if the activity applied no step.</summary>
    public string? Summary { get; init; }

    /// <summary>The name of the book's next step. Null if that step is on another day.</summary>
    public string? Next { get; init; }

    /// <summary>
    /// The failure, if the activity was called while an earlier step was still to run. Otherwise null.
    /// </summary>
    public StepFailure? OutOfOrder { get; init; }
}

/// <summary>A step whose activity kept failing, and the message of the last failure.</summary>
public sealed record StepFailure(string Step, string Reason);

/// <summary>One book and one business date, which is what a day's orchestration runs.</summary>
public sealed record BookDay(BookName Book, DateOnly Date);

/// <summary>
/// Thrown when an orchestration calls a step's activity while an earlier step of the same day is still to run.
/// </summary>
public sealed class StepOutOfOrderException(string message) : InvalidOperationException(message);
