namespace CdsFunctions.Domain.Derivatives.Reference;

[Flags]
public enum Markets : byte
{
    None = 0,
    Futures = 1,
    Options = 2,
    Otc = 4,
    FixedIncome = 8,
}

[MemoryPackable]
public sealed partial record Member(
    PartyId Id,
    string Name,
    bool Limited,
    Markets Clears,
    string? Group = null,
    LedgerId? Ledger = null
);

public enum AccountType : byte
{
    Firm,

    /// <summary>A market maker or a netted client.</summary>
    Multi,

    /// <summary>Clients under the GCM regime.</summary>
    Omnibus,

    /// <summary>Clients outside it.</summary>
    Client,
}

[MemoryPackable]
public sealed partial record Account(AccountId Id, AccountType Type)
{
    /// <summary>Whether it holds long and short apart. The others hold one net position in each series.</summary>
    [MemoryPackIgnore]
    public bool IsGross => Type is AccountType.Omnibus or AccountType.Client;
}

[MemoryPackable]
public sealed partial record Product(
    ProductId Id,
    Currency Currency,
    decimal Multiplier,
    decimal MarginInterval,
    decimal SpreadCharge,
    decimal VolatilityRange = 0,
    decimal ShortOptionMinimum = 0
);

public enum SeriesKind : byte
{
    Future,
    Call,
    Put,
}

public enum ExerciseStyle : byte
{
    American,
    European,
}

[MemoryPackable]
public sealed partial record Series(
    SeriesId Id,
    ProductId Product,
    SeriesKind Kind,
    DateOnly Expiry,
    Price? Strike = null,
    string? Underlying = null,
    ExerciseStyle? Style = null
);

/// <summary>Who clears, in which accounts, and what is listed.</summary>
[MemoryPackable]
public sealed partial record Listing(
    Table<PartyId, Member> Members,
    Table<AccountId, Account> Accounts,
    Table<ProductId, Product> Products,
    Table<SeriesId, Series> Series
)
{
    public static readonly Listing Empty = new(new(), new(), new(), new());

    public Product ProductOf(SeriesId series) => Products[Series[series].Product];

    public IEnumerable<Account> AccountsOf(PartyId member) =>
        Accounts.From(new(member, "")).TakeWhile(row => row.Key.Member == member).Select(row => row.Value);

    public Refusal? Unknown(PartyId member, string column = "member") =>
        Members.Contains(member) ? null : Refused.UnknownMember.At(column, $"There is no member {member}.");

    public Refusal? Unknown(AccountId account, string column = "account") =>
        Accounts.Contains(account)
            ? null
            : Refused.UnknownAccount.At(column, $"{account.Member} has no account {account.Name}.");

    public Refusal? Unknown(SeriesId series) =>
        Series.Contains(series) ? null : Refused.UnknownSeries.At("series", $"There is no series {series}.");

    public Refusal? UnknownOrExpired(SeriesId id, DateOnly today) =>
        Series.Find(id) is { } series && series.Expiry < today
            ? Refused.ExpiredSeries.At("series", $"{id} expired on {series.Expiry.Iso()}.")
            : Unknown(id);
}
