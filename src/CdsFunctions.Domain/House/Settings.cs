namespace CdsFunctions.Domain.House;

/// <summary>Every setting, with its default.</summary>
public static class Settings
{
    public static readonly RateSetting UsdRate = new("fx.usd", "1", "CAD for one USD");

    public static readonly TimeSetting TftOpens = new("time.tft-opens", "00:30", "Trade-for-trade settlement starts");
    public static readonly TimeSetting NightRun = new("time.night-run", "04:00", "The night run");
    public static readonly TimeSetting StartOfDay = new("time.start-of-day", "07:00", "Daytime settlement starts");
    public static readonly TimeSetting PaymentExchange = new("time.payment-exchange", "16:00", "Funds balances are paid");
    public static readonly TimeSetting Extraction = new("time.extraction", "18:00", "The intraday extraction");
    public static readonly TimeSetting Close = new("time.close", "19:30", "The securities book closes");

    public static readonly TimeSetting SettlementDue = new("time.settlement-due", "08:15", "A member's settlement is due");
    public static readonly TimeSetting LimitedSettlementDue = new("time.limited-settlement-due", "09:00", "A limited member's is due");
    public static readonly TimeSetting TransferCutOff = new("time.transfer-cut-off", "17:25", "Cut-off for position transfers");
    public static readonly TimeSetting ChangeCutOff = new("time.change-cut-off", "18:00", "Cut-off for changes and today's trades");
    public static readonly TimeSetting WindowOpens = new("time.gcm-window-opens", "19:00", "The GCM adjustment window opens");
    public static readonly TimeSetting NextDayOpens = new("time.next-day-opens", "20:00", "The next day's trades may arrive");
    public static readonly TimeSetting WindowCloses = new("time.gcm-window-closes", "20:45", "The GCM adjustment window closes");
    public static readonly TimeSetting GcmCalculation = new("time.gcm-calculation", "21:00", "Declarations are due, and are used");

    /// <summary>Each list is of times that must stay in this order.</summary>
    public static readonly IReadOnlyList<IReadOnlyList<TimeSetting>> Sequences =
    [
        [TftOpens, NightRun, StartOfDay, PaymentExchange, Extraction, Close],
        [TransferCutOff, ChangeCutOff, WindowOpens, WindowCloses, GcmCalculation],
        [ChangeCutOff, NextDayOpens, GcmCalculation],
    ];

    public static readonly IReadOnlyList<Setting> All =
        [UsdRate, .. Sequences.SelectMany(times => times).Distinct(), SettlementDue, LimitedSettlementDue];

    public static Setting? Find(string key) =>
        All.FirstOrDefault(setting => setting.Key.Equals(key, StringComparison.OrdinalIgnoreCase));
}
