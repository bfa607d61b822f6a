using System.Text.Json.Serialization;
using CdsFunctions.Storage.Account;
using CdsFunctions.Storage.Inbound;
using CdsFunctions.Storage.Pages;

namespace CdsFunctions.Storage.Log;

public sealed record LoggedStep(StepId Id, Moment Due, long Entry);

public sealed record OperatorAction(string What, Moment When);

/// <summary>
/// A delivery, a due step or an operator's action. It also carries what is needed to place the next entry,
/// so the log can go on while a book lags or is stopped.
/// </summary>
/// <param name="At">Never before the entry before it.</param>
/// <param name="SharedData">The settings and calendar from here on, or null while they are the defaults.</param>
/// <param name="LastStep">The latest step at or before this entry.</param>
public sealed record LogEntry(
    long Sequence,
    int Format,
    Moment At,
    [property: JsonPropertyName("Charter")] PageLocation? SharedData,
    LoggedStep? LastStep
) : ISequencedRow
{
    public Submission? Submission { get; init; }

    public OperatorAction? Action { get; init; }

    public InboundMessage? Message => Submission?.Message;

    /// <summary>The step that this entry is, if it is one.</summary>
    public StepId? Step => LastStep?.Entry == Sequence ? LastStep.Id : null;

    /// <summary>The entry that follows this one, with nothing in it yet.</summary>
    public LogEntry Next(Moment at) =>
        new(Sequence + 1, StorageAccount.Format, Moment.Max(At, at), SharedData, LastStep);
}
