namespace CdsFunctions.Domain.Core.House;

/// <summary>Says how the house learns that a firm has made a payment. Both modes are the house's own.</summary>
public enum PaymentsMode
{
    /// <summary>The house assumes that every payment is made on time.</summary>
    Auto,

    /// <summary>The operator reports each payment. A payment that is not reported by its deadline is missing.</summary>
    Confirmed,
}

/// <summary>The settings of the securities book and of the house as a whole, and the list of every setting.</summary>
public static class Settings
{
    public static readonly NumberSetting CadPerUsd = new("fx.usd", "1", "CAD for one USD", 0.01m, 100);
    public static readonly NumberSetting BatchSeconds = new(
        "bns.seconds",
        "30",
        "The time budget of batch net settlement",
        0,
        240
    );
    public static readonly WholeSetting BuyInDays = new(
        "buy-in.days",
        "2",
        "Business days from a buy-in's intent to its execution",
        1,
        30
    );
    public static readonly NumberSetting FailRate = new(
        "fail.rate",
        "0",
        "The yearly rate of fail marks: 0.05 is 5%",
        0,
        10
    );
    public static readonly NumberSetting FailFee = new(
        "fail.fee",
        "0",
        "Paid to the house by each failing position, in its currency",
        0,
        1e6m
    );
    public static readonly NumberSetting TradeFee = new(
        "fee.trade",
        "0",
        "CAD billed for each side of a trade",
        0,
        1e6m
    );
    public static readonly NumberSetting SettlementFee = new(
        "fee.settlement",
        "0",
        "CAD billed for each delivery or receipt",
        0,
        1e6m
    );
    public static readonly NumberSetting OperationFee = new(
        "fee.operation",
        "0",
        "CAD billed for each ledger operation",
        0,
        1e6m
    );
    public static readonly WholeSetting InvoiceDay = new(
        "fee.invoice-day",
        "9",
        "The business day of the next month on which invoices are paid",
        1,
        18
    );
    public static readonly WholeSetting ClaimDays = new(
        "claim.days",
        "30",
        "Calendar days from payment in which a trade's claim can settle",
        0,
        366
    );
    public static readonly WholeSetting MergerDays = new(
        "merger.notice-days",
        "15",
        "Business days of notice of a participant merger",
        1,
        250
    );
    public static readonly WholeSetting WithdrawalDays = new(
        "withdrawal.days",
        "15",
        "Business days for which a participant that leaves CNS shares in losses",
        1,
        250
    );
    public static readonly ChoiceSetting<PaymentsMode> Payments = new(
        "payments.mode",
        "auto",
        "With `confirmed`, the operator reports each payment"
    );
    public static readonly TimesSetting MoreExtractions = new(
        "time.more-extractions",
        TimesSetting.None,
        "Further extractions by day, such as `11:30 14:00`"
    );

    public static readonly TimeSetting TftOpens = new("time.tft-opens", "00:30", "Trade-for-trade settlement starts");
    public static readonly TimeSetting NightRun = new("time.night-run", "04:00", "The night run");
    public static readonly TimeSetting StartOfDay = new("time.start-of-day", "07:00", "Daytime settlement starts");
    public static readonly TimeSetting PaymentExchange = new(
        "time.payment-exchange",
        "16:00",
        "Funds balances are paid"
    );
    public static readonly TimeSetting PaymentDeadline = new(
        "time.payment-deadline",
        "17:00",
        "A payment that is not confirmed is flagged"
    );
    public static readonly TimeSetting Extraction = new("time.extraction", "18:00", "The intraday extraction");
    public static readonly TimeSetting Close = new("time.close", "19:30", "The securities book closes");

    public static readonly TimeSetting EntitlementsStop = new(
        "time.entitlements-stop",
        "14:30",
        "No entitlement is paid from now"
    );
    public static readonly TimeSetting EntitlementsResume = new(
        "time.entitlements-resume",
        "20:00",
        "Entitlements may be paid again"
    );

    /// <summary>
    /// The order that the times of day must keep. Each inner list is a set of times, earliest first, and a change that
    /// would break that order is refused.
    /// </summary>
    public static readonly IReadOnlyList<IReadOnlyList<TimeSetting>> Sequences =
    [
        [
            TftOpens,
            NightRun,
            StartOfDay,
            FixedIncomeSettings.NetPayment,
            FixedIncomeSettings.NetPaymentDue,
            PaymentExchange,
            PaymentDeadline,
            Extraction,
            Close,
        ],
        [NightRun, EntitlementsStop, EntitlementsResume],
        .. DerivativesSettings.Sequences,
    ];

    public static readonly IReadOnlyList<Setting> All =
    [
        .. Sequences.SelectMany(times => times).Distinct(),
        MoreExtractions,
        CadPerUsd,
        BatchSeconds,
        BuyInDays,
        FailRate,
        FailFee,
        TradeFee,
        SettlementFee,
        OperationFee,
        InvoiceDay,
        ClaimDays,
        MergerDays,
        WithdrawalDays,
        Payments,
        .. DerivativesSettings.Others,
        FixedIncomeSettings.Cycles,
        FixedIncomeSettings.Fee,
        .. RiskSettings.All,
    ];

    /// <summary>Returns the setting with the key, ignoring case, or null if there is no such setting.</summary>
    public static Setting? Find(string key) =>
        All.FirstOrDefault(setting => setting.Key.Equals(key, StringComparison.OrdinalIgnoreCase));
}
