namespace CdsFunctions.Domain.Securities.Limits.Rings;

/// <summary>
/// The purposes for which a participant pledges collateral to the house. The collateral in each fund covers only the
/// losses of that fund's own service.
/// </summary>
public enum Fund : byte
{
    /// <summary>
    /// The continuous net settlement (CNS) participant fund, which covers the risk of the participant's own positions
    /// and unpaid marks.
    /// </summary>
    ParticipantFund = 0,

    /// <summary>The CNS default fund, which covers stress losses beyond the participant fund.</summary>
    DefaultFund = 1,

    /// <summary>
    /// The extra collateral that is due when the risk of a participant's CNS positions exceeds the central counterparty
    /// (CCP) cap.
    /// </summary>
    SpecialCns = 2,

    /// <summary>
    /// The collateral pool of the participant's category. For a receiver of credit, this is the CAD pool.
    /// </summary>
    Pool = 3,

    /// <summary>The USD collateral pool of the receivers of credit.</summary>
    UsdPool = 4,

    /// <summary>
    /// The extra collateral that is due for a temporary increase in a cap, or for a lender's low credit rating.
    /// </summary>
    SpecialPool = 5,
}
