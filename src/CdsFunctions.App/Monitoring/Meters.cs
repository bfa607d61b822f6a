using System.Diagnostics;
using System.Diagnostics.Metrics;
using CdsFunctions.Formats.Files;
using CdsFunctions.Formats.Reports;
using CdsFunctions.Storage.Inbound;

namespace CdsFunctions.App.Monitoring;

/// <summary>
/// The house's metrics. The alert rules in <c>infra</c> refer to the metrics by name, and a test checks that the names
/// match.
/// </summary>
public sealed class Meters
{
    private readonly Counter<long> submissions;
    private readonly Counter<long> rows;
    private readonly Histogram<double> waits;
    private readonly Histogram<double> steps;
    private readonly Gauge<double> lateness;
    private readonly Gauge<int> stopped;
    private readonly Counter<long> imbalances;
    private readonly Counter<long> poison;
    private readonly Counter<long> alerts;

    public Meters(IMeterFactory factory)
    {
        var meter = factory.Create(Tracing.Name);
        submissions = meter.CreateCounter<long>("cds.submissions", "{file}", "Files answered, by kind and status");
        rows = meter.CreateCounter<long>("cds.rows.accepted", "{row}", "Rows accepted, by kind");
        waits = Seconds("cds.submission.duration", "From taking a file to committing its answer, by kind");
        steps = Seconds("cds.step.duration", "How long a step ran, by book and step");
        lateness = meter.CreateGauge<double>("cds.step.lateness", "s", "How overdue each book's next step is");
        stopped = meter.CreateGauge<int>("cds.book.stopped", "{book}", "1 while a book is stopped, by book");
        imbalances = meter.CreateCounter<long>(
            "cds.imbalances",
            "{change}",
            "Attempts to commit a change that does not balance"
        );
        poison = meter.CreateCounter<long>("cds.poison", "{message}", "Messages taken from a poison queue, by queue");
        alerts = meter.CreateCounter<long>("cds.alerts", "{alert}", "Alerts raised for the operator");
        All = [submissions, rows, waits, steps, lateness, stopped, imbalances, poison, alerts];

        Histogram<double> Seconds(string name, string about) =>
            meter.CreateHistogram<double>(
                name,
                "s",
                about,
                advice: new() { HistogramBucketBoundaries = [0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, 60, 300, 900] }
            );
    }

    public IReadOnlyList<Instrument> All { get; }

    internal static string StatusOf(Answer answer) => Cell.Word(answer.Result.Status).Text!;

    internal void Answered(Submission submission, Answer answer)
    {
        // A sender can give any text as a kind, and each value of a tag is another time series to store. So all unknown
        // kinds share one value.
        var kind = Tag("cds.kind", FileKinds.Find(answer.Kind)?.Name ?? "unknown");
        submissions.Add(1, kind, Tag("cds.status", StatusOf(answer)));
        rows.Add(answer.Result.Accepted, kind);
        waits.Record(Math.Max(TimeSpan.FromTicks(DateTime.UtcNow.Ticks - submission.Order).TotalSeconds, 0), kind);
    }

    internal void Ran(BookName book, StepId step, TimeSpan took) =>
        steps.Record(took.TotalSeconds, new TagList(Tag("cds.book", book.Text()), Tag("cds.step", step.Name)));

    /// <summary>Records how late a book's next step is, and whether the book is stopped.</summary>
    internal void RecordBookStatus(BookName book, TimeSpan late, bool isStopped)
    {
        lateness.Record(late.TotalSeconds, Tag("cds.book", book.Text()));
        stopped.Record(isStopped ? 1 : 0, Tag("cds.book", book.Text()));
    }

    /// <summary>Counts a failure if its cause is a change that does not balance.</summary>
    internal void Failed(Exception failure)
    {
        if (failure is ImbalanceException)
        {
            imbalances.Add(1);
        }
    }

    internal void Poisoned(string queue) => poison.Add(1, Tag("cds.queue", queue));

    internal void Alerted() => alerts.Add(1);

    private static KeyValuePair<string, object?> Tag(string name, string value) => new(name, value);
}
