namespace CdsFunctions.Domain.Shared.Terms;

public enum SecurityType : byte
{
    Equity = 0,
    Debt = 1,
}

public enum SecuritySubtype : byte
{
    /// <summary>Asset-backed.</summary>
    AB = 0,

    /// <summary>Marketable bond.</summary>
    MB = 1,

    /// <summary>Money market.</summary>
    MM = 2,

    /// <summary>Package.</summary>
    PK = 3,

    /// <summary>Strip.</summary>
    SI = 4,
}

[MemoryPackable]
public sealed partial record Security(
    Isin Isin,
    string Symbol,
    SecurityType Type,
    bool CnsEligible,
    SecuritySubtype? Subtype = null,
    ShortCode InstrumentType = default,
    string? IssuerClass = null,
    DateOnly? Maturity = null,
    decimal? Haircut = null,
    string? Sector = null,
    decimal Coupon = 0,
    int CouponsAYear = 2
)
{
    /// <summary>The class under whose sector limit it counts as collateral.</summary>
    [MemoryPackIgnore]
    public string Class => Sector ?? (Type == SecurityType.Debt ? "DEBT" : "EQUITY");

    /// <summary>The quantity that a price is for.</summary>
    [MemoryPackIgnore]
    public int Units => Type == SecurityType.Debt ? 100 : 1;

    /// <summary>Exact, and so not yet money.</summary>
    public decimal ValueOf(long quantity, decimal price) => quantity * price / Units;

    /// <summary>What a ledger is paid when so much of its position settles, rounded like a position mark.</summary>
    public Money SettlementAmount(long received, Price price, Currency currency) =>
        Money.DebitUpCreditDown(-ValueOf(received, price.Value), currency);

    /// <summary>Whether any of the rows gives a known security another type.</summary>
    internal static bool AnyChangesType(Table<Isin, Security> known, IEnumerable<Security> rows) =>
        rows.Any(row => known.Find(row.Isin) is { } present && present.Type != row.Type);
}
