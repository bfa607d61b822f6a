namespace CdsFunctions.Domain.Securities.Events;

public enum Family : byte
{
    /// <summary>The security ceases, and everything in it is converted.</summary>
    Mandatory,

    /// <summary>Only the holdings that are tendered are converted.</summary>
    Voluntary,

    /// <summary>Holders are paid, and keep the security.</summary>
    Distribution,
}

[Flags]
public enum Pays : byte
{
    Cash = 1,
    Securities = 2,
    Either = Cash | Securities,
}

public enum EntitlementDate : byte
{
    None,

    /// <summary>Or the due-bill redemption date, where there is one.</summary>
    RecordDate,
    DayBeforePayment,
}

public enum TradeClaims : byte
{
    None,

    /// <summary>On the payment date, in one net amount with the ledger's other claims.</summary>
    Netted,
    OnPayment,

    /// <summary>When the trade settles, if it does in time.</summary>
    OnSettlement,
}

/// <summary>All that differs from one type of event to another.</summary>
public sealed record EventType(
    string Code,
    string Name,
    Family Family,
    Pays Pays,
    bool HasOptions = false,
    EntitlementDate Capture = EntitlementDate.None,
    bool TakesDueBills = false,
    TradeClaims TradeClaims = TradeClaims.None
)
{
    private const bool WithOptions = true;
    private const bool DueBills = true;
    private const bool No = false;

    public static readonly IReadOnlyList<EventType> All =
    [
        new("MAT", "Maturity", Family.Mandatory, Pays.Either),
        new("FBS", "Final payment, mortgage-backed", Family.Mandatory, Pays.Either),
        new("FAB", "Final payment, asset-backed", Family.Mandatory, Pays.Either),
        new("INR", "Instalment receipt", Family.Mandatory, Pays.Either),
        new("MCM", "Mandatory change", Family.Mandatory, Pays.Either),
        new("PAM", "Plan of arrangement", Family.Mandatory, Pays.Either),
        new("LQD", "Liquidation", Family.Mandatory, Pays.Either),
        new("SEP", "Unit separation", Family.Mandatory, Pays.Either),
        new("RDM", "Mandatory redemption", Family.Mandatory, Pays.Either),
        new("CVM", "Mandatory conversion", Family.Mandatory, Pays.Either),
        new("EXM", "Mandatory exchange", Family.Mandatory, Pays.Either),
        new("MCO", "Mandatory change", Family.Mandatory, Pays.Either, WithOptions),
        new("MGO", "Merger", Family.Mandatory, Pays.Either, WithOptions),
        new("PAO", "Plan of arrangement", Family.Mandatory, Pays.Either, WithOptions),
        new("MAO", "Mandatory acquisition", Family.Mandatory, Pays.Either, WithOptions),
        new("VOL", "Voluntary event", Family.Voluntary, Pays.Either, WithOptions),
        Paying("ARN", "Interest, by record date", Pays.Cash, No, EntitlementDate.RecordDate, No, TradeClaims.Netted),
        Paying("INT", "Interest", Pays.Cash, No, EntitlementDate.DayBeforePayment, No, TradeClaims.Netted),
        Paying("INO", "Interest", Pays.Either, WithOptions, EntitlementDate.DayBeforePayment, No, TradeClaims.Netted),
        Paying("APN", "Asset-backed payment", Pays.Cash, No, EntitlementDate.DayBeforePayment, No, TradeClaims.Netted),
        Paying("DIV", "Cash dividend", Pays.Cash, No, EntitlementDate.RecordDate, DueBills, TradeClaims.OnSettlement),
        Paying(
            "DIS",
            "Cash distribution",
            Pays.Cash,
            No,
            EntitlementDate.RecordDate,
            DueBills,
            TradeClaims.OnSettlement
        ),
        Paying("DWO", "Dividend", Pays.Either, WithOptions, EntitlementDate.RecordDate, No, TradeClaims.OnSettlement),
        Paying("RWS", "Rights", Pays.Securities, No, EntitlementDate.RecordDate, DueBills, TradeClaims.OnSettlement),
        Paying(
            "SDS",
            "Stock distribution",
            Pays.Securities,
            No,
            EntitlementDate.RecordDate,
            DueBills,
            TradeClaims.OnSettlement
        ),
        Paying(
            "SDV",
            "Stock dividend",
            Pays.Securities,
            No,
            EntitlementDate.RecordDate,
            DueBills,
            TradeClaims.OnSettlement
        ),
        Paying("SPN", "Spin-off", Pays.Securities, No, EntitlementDate.RecordDate, DueBills, TradeClaims.OnPayment),
        Paying(
            "SSP",
            "Stock split",
            Pays.Securities,
            No,
            EntitlementDate.RecordDate,
            DueBills,
            TradeClaims.OnSettlement
        ),
    ];

    private static readonly Dictionary<string, EventType> ByCode = All.ToDictionary(type => type.Code);

    public static EventType Of(string code) => ByCode[code];

    private static EventType Paying(
        string code,
        string name,
        Pays pays,
        bool options,
        EntitlementDate capture,
        bool dueBills,
        TradeClaims claims
    ) => new(code, name, Family.Distribution, pays, options, capture, dueBills, claims);
}
