namespace CdsFunctions.Domain.Securities.Limits.Rings;

/// <summary>What a participant's collateral is pledged for. Each serves its own service.</summary>
public enum Fund : byte
{
    ParticipantFund = 0,
    DefaultFund = 1,

    /// <summary>The surcharge over the CCP cap.</summary>
    SpecialCns = 2,

    /// <summary>Its category's pool, which for a receiver is the CAD pool.</summary>
    Pool = 3,
    UsdPool = 4,

    /// <summary>For a temporary increase, or a lender's low rating.</summary>
    SpecialPool = 5,
}
