using CdsFunctions.Domain.Derivatives.Positions;

namespace CdsFunctions.Domain.Derivatives.Gcm;

/// <summary>One row of a declaration: a client's contracts in an omnibus account.</summary>
[MemoryPackable]
public sealed partial record Declared(
    DateOnly Date,
    AccountId Account,
    string Client,
    SeriesId Series,
    Contracts Contracts
);

/// <summary>An omnibus account's book in one series, beside what was declared for it, summed over clients.</summary>
[MemoryPackable]
public sealed partial record Comparison(AccountSeries Key, Contracts Book, Contracts Declared)
{
    [MemoryPackIgnore]
    public bool NetsAgree => Book.Net == Declared.Net;

    /// <summary>What the balance account holds. One wrong contract leaves the whole gross difference in it.</summary>
    [MemoryPackIgnore]
    public Contracts Balance => NetsAgree ? default : Book - Declared;
}

/// <summary>What the balance account would have held, had the calculation run when a file was accepted.</summary>
[MemoryPackable]
public sealed partial record Forecast(Envelope Envelope, Page<Comparison[]> Rows);

public enum DeclarationSource : byte
{
    Today,
    Previous,
    None,
}

/// <summary>A client's position, or the balance account's, as the calculation left it.</summary>
[MemoryPackable]
public sealed partial record GcmPosition(
    AccountSeries Key,
    string Client,
    Contracts Contracts,
    DeclarationSource Source
)
{
    public const string Balance = "BALANCE";
    public const string BalanceLong = "BALANCE-LONG";
    public const string BalanceShort = "BALANCE-SHORT";
}

[MemoryPackable]
public readonly partial record struct MemberDate(PartyId Member, DateOnly Date) : IComparable<MemberDate>
{
    public int CompareTo(MemberDate other) => (Member, Date).CompareTo((other.Member, other.Date));
}

/// <param name="Standing">Each member's last accepted file for today, and for the previous business day.</param>
/// <param name="Forecasts">By business date and log entry.</param>
[MemoryPackable]
public sealed partial record Declarations(
    Table<MemberDate, Page<Declared[]>> Standing,
    Table<Filing, Forecast> Forecasts,
    Journal<GcmPosition> Reconciled
)
{
    public static readonly Declarations Empty = new(new(), new(), Journal.Empty<GcmPosition>());

    /// <summary>A file sent in the evening, or on a closed day, is filed under a later business date.</summary>
    public Forecast? ForecastFor(Envelope file) =>
        Forecasts
            .From(new(file.At.Date, file.Sequence))
            .Select(row => row.Value)
            .FirstOrDefault(forecast => forecast.Envelope.Sequence >= file.Sequence)
            is { } first
        && first.Envelope == file
            ? first
            : null;
}
