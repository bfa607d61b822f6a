namespace CdsFunctions.Domain.Core.House;

/// <summary>Says which members pay when the clearing fund has to rise between two monthly calculations.</summary>
public enum RiseFallsOn
{
    /// <summary>
    /// The group of affiliated members whose stress loss caused the rise pays, in proportion to each member's loss.
    /// </summary>
    Causers,

    /// <summary>All contributing members pay, in proportion to their margin.</summary>
    All,

    /// <summary>Half of the rise is divided as for <see cref="Causers"/>, and half as for <see cref="All"/>.</summary>
    Both,
}

/// <summary>
/// The settings for haircuts, value at risk (VaR), the risk funds, the collateral pools and defaults, in both books.
/// Amounts are in CAD. docs/concepts/risk.md explains how each setting is used.
/// </summary>
public static class RiskSettings
{
    /// <summary>
    /// The number of standard deviations that a haircut or a VaR covers. The default of 2.33 covers 99% of outcomes if
    /// returns are normally distributed.
    /// </summary>
    public static readonly NumberSetting Confidence = new(
        "risk.confidence",
        "2.33",
        "Standard deviations in a haircut and a VaR",
        0,
        10
    );

    /// <summary>
    /// The longest window of daily returns, in business days. The window is meant to span an economic cycle, so that
    /// requirements do not fall far in calm years.
    /// </summary>
    public static readonly WholeSetting Cycle = new(
        "risk.cycle-days",
        "1300",
        "The longest window of returns",
        260,
        5000
    );

    /// <summary>
    /// The least number of prices from which a security is assessed. A security with fewer prices cannot offset other
    /// positions in a VaR.
    /// </summary>
    public static readonly WholeSetting LeastPrices = new(
        "risk.least-prices",
        "90",
        "With fewer, a security does not diversify",
        3,
        260
    );
    public static readonly WholeSetting VarDays = new(
        "fund.var-days",
        "20",
        "The days of VaR in the mean that the position component cannot fall below",
        1,
        260
    );
    public static readonly WholeSetting MarkDays = new(
        "fund.mark-days",
        "50",
        "The days over which the largest unpaid mark counts",
        1,
        260
    );

    /// <summary>
    /// The central counterparty (CCP) cap. A participant whose position component in the participant fund exceeds the
    /// cap must provide extra collateral.
    /// </summary>
    public static readonly NumberSetting CcpCap = new(
        "fund.ccp-cap",
        "120000000",
        "The cap on the position component",
        1,
        1e13m
    );
    public static readonly NumberSetting Tail = new(
        "default-fund.tail",
        "0.005",
        "The share of a month's stress losses that is its worst",
        0.0001m,
        1
    );
    public static readonly NumberSetting LendersPool = new(
        "pool.lenders",
        "2800000000",
        "The lenders' collateral pool",
        0,
        1e13m
    );
    public static readonly NumberSetting AgentCap = new(
        "pool.agent-cap",
        "1000000000",
        "The most that a settlement agent may elect. Half that in its first year",
        0,
        1e13m
    );

    /// <summary>The share of a settlement agent's cap that may be in USD.</summary>
    public static readonly NumberSetting AgentUsdShare = new(
        "pool.agent-usd-share",
        "0.03",
        "The share of it that may be in USD",
        0,
        1
    );
    public static readonly NumberSetting PoolShare = new(
        "pool.share",
        "0.25",
        "The agents' or the federations' pool, as a share of their highest cap",
        0,
        1
    );

    /// <summary>
    /// The size of the clearing fund, as a multiple of the largest stress loss that margin leaves uncovered.
    /// </summary>
    public static readonly NumberSetting FundMultiple = new(
        "clearing-fund.multiple",
        "1.15",
        "Of the largest uncovered residual risk",
        1,
        10
    );

    /// <summary>The number of past business days from which the clearing fund is sized.</summary>
    public static readonly WholeSetting FundDays = new(
        "clearing-fund.days",
        "60",
        "The business days that it looks back over",
        1,
        260
    );
    public static readonly WholeSetting RuleDays = new(
        "clearing-fund.notice-days",
        "3",
        "Business days before a change to the multiple or the base deposits counts",
        0,
        30
    );
    public static readonly WholeSetting LeaverDays = new(
        "clearing-fund.leaver-days",
        "30",
        "Calendar days from a leaver's last open item to its repayment",
        0,
        366
    );
    public static readonly NumberSetting LiquidityFund = new(
        "liquidity-fund.size",
        "0",
        "The supplemental liquidity fund, in CAD",
        0,
        1e13m
    );
    public static readonly NumberSetting Capital = new(
        "default.house-capital",
        "5000000",
        "What the house bears of a member's default",
        0,
        1e13m
    );
    public static readonly NumberSetting CallLimit = new(
        "default.call-limit",
        "1",
        "The most that a surviving member is called for, as a multiple of its required deposit",
        0,
        10
    );

    /// <summary>
    /// The terms of the most liquid class of equities: the least mean daily volume, the least percentage of days
    /// traded, and the holding period in days. The other three liquidity classes have the same three terms.
    /// </summary>
    public static readonly ScaleSetting High = new(
        "liquidity.high",
        "50000 80 2",
        "Least average volume, least percentage of days traded, and holding period",
        3
    );
    public static readonly ScaleSetting Normal = new("liquidity.normal", "25000 70 3", "Likewise", 3);
    public static readonly ScaleSetting Low = new("liquidity.low", "10000 50 5", "Likewise", 3);
    public static readonly ScaleSetting Illiquid = new("liquidity.illiquid", "0 10 10", "Likewise", 3);

    /// <summary>
    /// The haircuts on Government of Canada debt, in percent, for up to 1, 3, 5 and 10 years to maturity and for more
    /// than 10 years. The other five classes of issuer have the same five bands.
    /// </summary>
    public static readonly ScaleSetting Canada = new(
        "haircut.canada",
        "0.5 1 1.5 2 3",
        "Percentages, for up to 1, 3, 5, 10 and more years to maturity",
        5
    );
    public static readonly ScaleSetting FederallyGuaranteed = new(
        "haircut.federally-guaranteed",
        "1 1.5 2.5 4 4.5",
        "Likewise",
        5
    );
    public static readonly ScaleSetting Provincial = new("haircut.provincial", "1.5 2 3 4.5 6", "Likewise", 5);
    public static readonly ScaleSetting ProvinciallyGuaranteed = new(
        "haircut.provincially-guaranteed",
        "2 2.5 3.5 5 6.5",
        "Likewise",
        5
    );
    public static readonly ScaleSetting CorporateAa = new("haircut.corporate-aa", "3 3.5 4 6.5 9", "Likewise", 5);
    public static readonly ScaleSetting CorporateA = new("haircut.corporate-a", "5 5.5 6 8.5 11", "Likewise", 5);
    public static readonly ScaleSetting CapLevels = new(
        "fund.ccp-cap-levels",
        "75 100 150",
        "Percentages of the cap: for notice, for a surcharge, and for a double one",
        3
    );
    public static readonly ScaleSetting RatingFactors = new(
        "pool.rating-factors",
        "100 95 80 70",
        "Percentages, down to AA+, AA-, A- and BBB-. A federation has the first three, for R-1 high, middle and low",
        4
    );
    public static readonly ScaleSetting BaseDeposits = new(
        "clearing-fund.base",
        "75000 25000 100000 1000000",
        "For futures, options, OTC and fixed income",
        4
    );
    public static readonly ChoiceSetting<RiseFallsOn> Rise = new(
        "clearing-fund.rise",
        "causers",
        "Who bears a rise within the month: `causers`, `all` or `both`"
    );
    public static readonly TimeSetting FundDue = new(
        "time.fund-due",
        "14:00",
        "On the next business day: a fund deficit is due, and each stage of a default ends"
    );

    internal static readonly IReadOnlyList<Setting> All =
    [
        Confidence,
        Cycle,
        LeastPrices,
        VarDays,
        MarkDays,
        CcpCap,
        Tail,
        LendersPool,
        AgentCap,
        AgentUsdShare,
        PoolShare,
        FundMultiple,
        FundDays,
        RuleDays,
        LeaverDays,
        LiquidityFund,
        Capital,
        CallLimit,
        High,
        Normal,
        Low,
        Illiquid,
        Canada,
        FederallyGuaranteed,
        Provincial,
        ProvinciallyGuaranteed,
        CorporateAa,
        CorporateA,
        CapLevels,
        RatingFactors,
        BaseDeposits,
        Rise,
        FundDue,
    ];

    /// <summary>
    /// Returns the time <see cref="FundDue"/> on the next business day, which is the deadline for a fund deficit or for
    /// a stage of a default.
    /// </summary>
    internal static Moment NextDeadline(SharedReferenceData sharedData, DateOnly today) =>
        sharedData.When(FundDue, sharedData.Calendar.NextBusinessDay(today));
}
