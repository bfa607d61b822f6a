using Microsoft.DurableTask;

namespace CdsFunctions.App.Cycle;

/// <summary>What a step's activity tells its orchestration.</summary>
/// <param name="Done">The step has been applied, or is not in the timetable.</param>
/// <param name="Pause">There is nothing to do until the time is up or the day is woken.</param>
/// <param name="For">How long, on the real clock. In a sandbox, and at a stop, only an event ends the pause.</param>
public sealed record ActivityResult(bool Done, bool Pause, TimeSpan? For = null);
