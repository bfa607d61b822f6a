using CdsFunctions.Domain.Derivatives.Positions;

namespace CdsFunctions.Domain.Derivatives.Declarations;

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

/// <param name="Mismatch">Null where the nets agree.</param>
[MemoryPackable]
public sealed partial record ForecastRow(Comparison Comparison, Mismatch? Mismatch);

/// <summary>What the balance account would have held, had the calculation run when a file was accepted.</summary>
[MemoryPackable]
public sealed partial record Forecast(Envelope Envelope, Page<ForecastRow[]> Rows);

public enum DeclarationSource : byte
{
    Today = 0,
    Previous = 1,
    None = 2,
}

/// <summary>A client's position, or the balance account's, as the calculation left it.</summary>
public sealed record GcmPosition(AccountSeries Key, string Client, Contracts Contracts, DeclarationSource Source)
{
    public const string Balance = "BALANCE";
    public const string BalanceLong = "BALANCE-LONG";
    public const string BalanceShort = "BALANCE-SHORT";
}

[MemoryPackable]
public sealed partial record Undeclared(AccountSeries Key, Contracts Contracts);

/// <summary>A member's declaration, and what it leaves in the balance accounts.</summary>
[MemoryPackable]
public sealed partial record Reconciled(
    PartyId Member,
    DeclarationSource Source,
    Page<Declaration>? File,
    Undeclared[] Balances
)
{
    public IEnumerable<GcmPosition> Positions() =>
        (File?.Value.Rows(default) ?? [])
            .Where(row => !row.Contracts.IsEmpty)
            .Select(row => new GcmPosition(new(row.Account, row.Series), row.Client, row.Contracts, Source))
            .Concat(Balances.Select(row => new GcmPosition(row.Key, GcmPosition.Balance, row.Contracts, Source)));
}

[MemoryPackable]
public readonly partial record struct MemberDate(PartyId Member, DateOnly Date) : IComparable<MemberDate>
{
    public int CompareTo(MemberDate other) => (Member, Date).CompareTo((other.Member, other.Date));
}

/// <param name="Standing">Each member's last accepted file for today, and for the previous business day.</param>
/// <param name="InForce">The file that the last calculation used for each member.</param>
/// <param name="Forecasts">By business date and log entry.</param>
[MemoryPackable]
public sealed partial record DeclarationRegister(
    Table<MemberDate, Page<Declaration>> Standing,
    Table<PartyId, Page<Declaration>> InForce,
    Table<JournalKey, Forecast> Forecasts,
    Journal<Reconciled> Reconciled
)
{
    public static readonly DeclarationRegister Empty = new(new(), new(), new(), Journal.Empty<Reconciled>());

    /// <summary>Puts a declaration that the house has changed in place of the member's own, as today's.</summary>
    internal DeclarationRegister Amended(Declaration declaration, DateOnly today)
    {
        var page = new Page<Declaration>(declaration);
        return this with
        {
            Standing = Standing.With(new(declaration.Member, today), page),
            InForce = InForce.With(declaration.Member, page),
        };
    }

    internal DeclarationRegister Without(PartyId member) =>
        this with
        {
            Standing = Standing.WithoutAll(Standing.Keys().Where(key => key.Member == member)),
            InForce = InForce.Without(member),
        };

    /// <summary>Every file from which margin may yet be worked out.</summary>
    internal IEnumerable<Declaration> Files() => Standing.Values().Concat(InForce.Values()).Select(file => file.Value);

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
