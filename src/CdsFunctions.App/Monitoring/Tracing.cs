using System.Diagnostics;
using CdsFunctions.Storage.Inbound;

namespace CdsFunctions.App.Monitoring;

/// <summary>
/// Records the house's tracing spans. A submission's id is also its trace id, so each stage joins the same trace on
/// whichever host it runs, even after a restart, with no trace context to store or pass on. A stage is recorded only
/// after it has taken effect.
/// </summary>
public static class Tracing
{
    /// <summary>The name of the activity source and of the meter.</summary>
    public const string Name = "CdsFunctions";

    private static readonly ActivitySource Source = new(Name);

    internal static void Received(InboundMessage inbound, DateTimeOffset began) =>
        Record("receive", inbound, began, ("cds.channel", $"{inbound.Channel}"), ("cds.bytes", inbound.Bytes));

    internal static void Logged(InboundMessage inbound, DateTimeOffset began, long entry) =>
        Record("log", inbound, began, ("cds.entry", entry));

    internal static void Applied(InboundMessage inbound, DateTimeOffset began, BookName book, long commit) =>
        Record("apply", inbound, began, ("cds.book", book.Text()), ("cds.commit", commit));

    internal static void Answered(Answer answer, DateTimeOffset began) =>
        Record(
            "answer",
            answer.Id,
            began,
            [
                ("cds.sender", answer.Envelope.Sender.Text),
                ("cds.status", Meters.StatusOf(answer)),
                ("cds.rows", answer.Result.Rows),
                ("cds.errors", answer.Result.ErrorCount),
            ]
        );

    /// <summary>
    /// Starts the span of a step. The span belongs to the trace of the Durable activity that runs the step.
    /// </summary>
    internal static Activity? StartStep(BookName book, StepId step) =>
        Source
            .StartActivity("step")
            ?.SetTag("cds.book", book.Text())
            .SetTag("cds.step", step.Name)
            .SetTag("cds.date", step.Date.Iso());

    private static void Record(
        string stage,
        InboundMessage inbound,
        DateTimeOffset began,
        params (string, object)[] tags
    ) => Record(stage, inbound.Id, began, [("cds.sender", inbound.Sender.Text), ("cds.kind", inbound.Kind), .. tags]);

    /// <summary>
    /// Records one stage in a submission's trace. The function that did the work has a trace of its own, and the span
    /// links to that trace.
    /// </summary>
    private static void Record(string stage, string id, DateTimeOffset began, (string Name, object Value)[] tags)
    {
        if (!Source.HasListeners() || !InboundMessage.IsId(id))
        {
            return;
        }

        var function = Activity.Current;
        Activity.Current = null;
        Source
            .StartActivity(
                stage,
                ActivityKind.Consumer,
                new ActivityContext(ActivityTraceId.CreateFromString(id), default, ActivityTraceFlags.Recorded),
                tags.Select(tag => KeyValuePair.Create<string, object?>(tag.Name, tag.Value)),
                function is null ? null : [new(function.Context)],
                began
            )
            ?.Dispose();
        Activity.Current = function;
    }
}
