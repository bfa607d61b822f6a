namespace CdsFunctions.Domain.Derivatives.Reference;

public enum SeriesKind : byte
{
    Future = 0,
    Call = 1,
    Put = 2,
}

public enum ExerciseStyle : byte
{
    American = 0,
    European = 1,
}

/// <param name="Security">The underlying, if it is a security.</param>
/// <param name="Future">The underlying of any other option.</param>
/// <param name="PaysCash">Whether it ends in a payment, and not in a delivery or a future.</param>
/// <param name="TenderFrom">The first day for tenders, if not the first of the month of expiry.</param>
[MemoryPackable]
public sealed partial record Series(
    SeriesId Id,
    ProductId Product,
    SeriesKind Kind,
    DateOnly Expiry,
    Price? Strike,
    Isin? Security,
    SeriesId? Future,
    ExerciseStyle Style,
    bool PaysCash,
    bool IsOtc,
    DateOnly? TenderFrom
)
{
    [MemoryPackIgnore]
    public bool IsOption => Kind != SeriesKind.Future;

    /// <summary>Most reports come in two: one for these, and one for futures and options on them.</summary>
    [MemoryPackIgnore]
    public bool IsOptionOnSecurity => IsOption && Security is not null;

    [MemoryPackIgnore]
    public bool IsDeliverableFuture => !IsOption && !PaysCash;

    [MemoryPackIgnore]
    public string? Underlying => Future?.Text ?? Security?.ToString();

    /// <summary>+1 if the long receives the underlying, and -1 if it delivers.</summary>
    [MemoryPackIgnore]
    public int Direction => Kind == SeriesKind.Put ? -1 : 1;

    /// <summary>By how much an option is in the money. It is negative when the option is out of it.</summary>
    public decimal InTheMoney(Price underlying) => Direction * (underlying.Value - Strike!.Value.Value);

    /// <summary>At expiry, unless its holder says otherwise.</summary>
    public bool IsExercisedAutomatically(Price underlying) => InTheMoney(underlying) > 0;

    /// <summary>
    /// Whether that business day's expiry takes it. One dated on a closed day expires on the day before.
    /// </summary>
    public bool ExpiresBy(DateOnly date, Calendar calendar) => Expiry < calendar.NextBusinessDay(date);
}
