using System.Diagnostics;
using CdsFunctions.Storage.Inbound;

namespace CdsFunctions.App.Monitoring;

/// <summary>
/// The spans. A submission's id is its trace id, so each stage joins the trace on whichever host it runs, even after a
/// restart, with no context to store or pass on. A stage is recorded once it has taken effect.
/// </summary>
public static class Tracing
{
    /// <summary>Of the activity source, and of the meter.</summary>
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

    /// <summary>A step belongs to the trace of the activity that runs it.</summary>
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

    /// <summary>The function that did the work has a trace of its own, to which the span links.</summary>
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
