namespace CdsFunctions.Domain.Cycle;

/// <summary>The names of the steps, which are also the names of their activities.</summary>
public static class StepNames
{
    public const string OpenTft = "open-tft";
    public const string Mark = "mark";
    public const string Novate = "novate";
    public const string Roll = "roll";
    public const string SettleInBatch = "settle-in-batch";
    public const string StartOfDay = "start-of-day";
    public const string ExchangePayments = "exchange-payments";
    public const string CheckPayments = "check-payments";
    public const string Extract = "extract";
    public const string Close = "close";
    public const string CalculateGcm = "calculate-gcm";
}

/// <summary>Something that one book does on every business day.</summary>
public sealed record Step(string Name, BookName Book, TimeSetting Time, string About)
{
    private const string AddedPrefix = "extract-at-";

    /// <summary>In the order in which they run.</summary>
    public static readonly IReadOnlyList<Step> All =
    [
        new(StepNames.OpenTft, BookName.Securities, Settings.TftOpens, "Settle the TFT trades that are due"),
        new(StepNames.Mark, BookName.Securities, Settings.NightRun, "Mark positions"),
        new(StepNames.Novate, BookName.Securities, Settings.NightRun, "Extract, mark and net trades"),
        new(
            StepNames.Roll,
            BookName.Securities,
            Settings.NightRun,
            "Roll the positions that have reached their value date"
        ),
        new(
            StepNames.SettleInBatch,
            BookName.Securities,
            Settings.NightRun,
            "Settle positions and TFT trades in batch"
        ),
        new(StepNames.StartOfDay, BookName.Securities, Settings.StartOfDay, "Start daytime settlement"),
        new(
            StepNames.ExchangePayments,
            BookName.Securities,
            Settings.PaymentExchange,
            "Pay or collect each funds balance"
        ),
        new(
            StepNames.CheckPayments,
            BookName.Securities,
            Settings.PaymentDeadline,
            "Flag the payments that are not confirmed"
        ),
        new(
            StepNames.Extract,
            BookName.Securities,
            Settings.Extraction,
            "Mark, extract, net and roll, with no settlement"
        ),
        new(
            StepNames.Close,
            BookName.Securities,
            Settings.Close,
            "Charge fail marks, release holds, bill, and close the day"
        ),
        new(
            StepNames.CalculateGcm,
            BookName.Derivatives,
            Settings.GcmCalculation,
            "Reconcile, margin and settle futures"
        ),
    ];

    private static readonly Dictionary<string, int> Places = All.Index()
        .ToDictionary(row => row.Item.Name, row => row.Index);

    /// <summary>
    /// An extraction that the operator has added to the timetable. It goes before any other step due at its time.
    /// </summary>
    public bool IsAdded => !Places.ContainsKey(Name);

    public int Place => Places.GetValueOrDefault(Name, -1);

    public static Step ExtractionAt(TimeOnly time) => Named(AddedPrefix + time.Iso());

    public static Step Named(string name) =>
        Places.TryGetValue(name, out var place)
            ? All[place]
            : new(name, BookName.Securities, new(name, name[AddedPrefix.Length..], ""), "Mark, extract, net and roll");
}

/// <summary>
/// One step on one business day. These sort in the order in which a book runs them, but for added ones, which come
/// first.
/// </summary>
[MemoryPackable]
public readonly partial record struct StepId(DateOnly Date, string Name) : IComparable<StepId>
{
    public static StepId FirstOn(DateOnly date) => new(date, Step.ExtractionAt(TimeOnly.MinValue).Name);

    public int CompareTo(StepId other) =>
        (Date, Step.Named(Name).Place).CompareTo((other.Date, Step.Named(other.Name).Place)) is var order and not 0
            ? order
            : string.CompareOrdinal(Name, other.Name);

    public override string ToString() => $"{Name} of {Date.Iso()}";
}

public sealed record DueStep(StepId Id, Moment Due)
{
    public Step Step => Step.Named(Id.Name);
}

/// <param name="Summary">What the step did, in a sentence.</param>
/// <param name="Notices">What the operator must be told.</param>
public sealed record StepResult(IBook Book, string Summary, IReadOnlyList<string> Notices);
