namespace CdsFunctions.Domain.Core.House;

/// <summary>
/// The settings for clearing fixed income, which means repos and cash trades in bonds. A netting cycle combines each
/// member's obligations into one net delivery for each security. The default times are based on CDCC's Operations
/// Manual.
/// </summary>
public static class FixedIncomeSettings
{
    public static readonly TimesSetting Cycles = new(
        "time.netting-cycles",
        "08:30 10:00 12:15 14:00",
        "The times of the fixed-income netting cycles, other than the day's last cycle"
    );

    public static readonly TimeSetting NetPayment = new(
        "time.net-payment",
        "10:15",
        "When each ledger's morning net payment for fixed income is calculated"
    );

    /// <summary>
    /// The time by which a member must have the funds for the payment calculated at <see cref="NetPayment"/>.
    /// </summary>
    public static readonly TimeSetting NetPaymentDue = new(
        "time.net-payment-due",
        "10:30",
        "The deadline for having the funds for the morning net payment for fixed income"
    );

    public static readonly TimeSetting SameDayCutOff = new(
        "time.same-day-cut-off",
        "15:30",
        "Cut-off for fixed-income trades that settle the same day"
    );

    public static readonly TimeSetting LastCycle = new(
        "time.last-netting-cycle",
        "15:35",
        "When the day's last fixed-income netting cycle runs"
    );

    public static readonly TimeSetting Instructions = new(
        "time.next-day-instructions",
        "17:30",
        "When the next business day's net fixed-income instructions are sent to the depository"
    );

    public static readonly NumberSetting Fee = new(
        "fee.fixed-income",
        "0",
        "The fee in CAD that each side of a fixed-income trade pays for each million of face value novated",
        0,
        1e6m
    );
}
