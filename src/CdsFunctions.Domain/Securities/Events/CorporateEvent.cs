using CdsFunctions.Domain.Shared.Terms;

namespace CdsFunctions.Domain.Securities.Events;

[MemoryPackable]
public readonly partial record struct EventId(string Text) : IComparable<EventId>
{
    public int CompareTo(EventId other) => string.CompareOrdinal(Text, other.Text);

    public override string ToString() => Text;
}

/// <summary>What one option gives.</summary>
/// <param name="Ratio">Units of the new security for each of the old.</param>
/// <param name="Cash">For a share, or for 100 face.</param>
[MemoryPackable]
public sealed partial record Entitlement(string Option, Isin? NewIsin, decimal Ratio, decimal Cash, Currency Currency)
{
    /// <summary>Truncated toward zero.</summary>
    public long UnitsFor(long quantity) => (long)(quantity * Ratio);

    public decimal FractionOf(long quantity) => quantity * Ratio % 1;

    /// <summary>Truncated toward zero.</summary>
    public Money CashFor(long quantity, Security security) =>
        Money.Truncated(security.ValueOf(quantity, Cash), Currency);
}

/// <param name="Deadline">For choices. Null leaves it to the night run of the payment date.</param>
[MemoryPackable]
public sealed partial record EventTerms(
    EventId Id,
    string Code,
    Isin Isin,
    DateOnly Payment,
    DateOnly? Record,
    DateOnly? ExDate,
    DateOnly? DueBill,
    Moment? Deadline
);

public enum EventStage : byte
{
    Announced = 0,

    /// <summary>Positions or trades have been touched, and holders are still to be paid.</summary>
    Started = 1,

    /// <summary>Holders have been paid. Claims, or the day's further allotments, are still to come.</summary>
    Paid = 2,
    Finished = 3,
    Cancelled = 4,
}

/// <param name="Number">What its postings carry. It counts from 1.</param>
/// <param name="Options">The default first.</param>
[MemoryPackable]
public sealed partial record CorporateEvent(
    int Number,
    EventTerms Terms,
    Entitlement[] Options,
    EventStage Stage = EventStage.Announced
)
{
    [MemoryPackIgnore]
    public EventType Type => EventType.Of(Terms.Code);

    [MemoryPackIgnore]
    public Entitlement Default => Options[0];

    /// <summary>The day at whose close holders are counted.</summary>
    public DateOnly RecordDate(Calendar calendar) =>
        Type.Capture == EntitlementDate.RecordDate ? Terms.Record!.Value : calendar.PreviousBusinessDay(Terms.Payment);

    /// <summary>The day at whose close claims are found.</summary>
    public DateOnly CaptureDate(Calendar calendar) => Terms.DueBill ?? RecordDate(calendar);

    /// <summary>
    /// The day whose night run pays holders. Securities wait for the day after due bills are redeemed.
    /// </summary>
    public DateOnly PaidOn(Calendar calendar)
    {
        var date =
            Terms.DueBill is { } redeemed && Type.Pays == Pays.Securities && redeemed >= Terms.Payment
                ? redeemed.AddDays(1)
                : Terms.Payment;
        return calendar.NextBusinessDay(date.AddDays(-1));
    }

    public Moment ChoicesClose(SharedReferenceData sharedData) =>
        Terms.Deadline ?? sharedData.When(Settings.NightRun, PaidOn(sharedData.Calendar));
}
