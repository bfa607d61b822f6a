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
        "The netting cycles before the day's last"
    );

    public static readonly TimeSetting NetPayment = new(
        "time.net-payment",
        "10:15",
        "The morning's net payment against delivery is worked out"
    );

    /// <summary>
    /// The time by which a member must have the funds for the payment calculated at <see cref="NetPayment"/>.
    /// </summary>
    public static readonly TimeSetting NetPaymentDue = new(
        "time.net-payment-due",
        "10:30",
        "The funds for that payment must be there"
    );

    public static readonly TimeSetting SameDayCutOff = new(
        "time.same-day-cut-off",
        "15:30",
        "Cut-off for fixed-income trades that settle the same day"
    );

    public static readonly TimeSetting LastCycle = new(
        "time.last-netting-cycle",
        "15:35",
        "The day's last netting cycle"
    );

    public static readonly TimeSetting Instructions = new(
        "time.next-day-instructions",
        "17:30",
        "The next day's net instructions go to the depository"
    );

    public static readonly NumberSetting Fee = new(
        "fee.fixed-income",
        "0",
        "CAD billed to each side for each million of face that is novated",
        0,
        1e6m
    );
}
