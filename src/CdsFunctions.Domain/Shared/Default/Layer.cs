namespace CdsFunctions.Domain.Shared.Default;

/// <summary>The rule under which someone bears part of a loss, in the order in which they are reached.</summary>
public enum Layer : byte
{
    /// <summary>Not a share, but what is to be shared.</summary>
    Loss = 0,
    SetOff = 1,
    PartialPayment = 2,
    CloseOutGain = 3,
    SpecialCollateral = 4,
    ParticipantFund = 5,
    DefaultFund = 6,
    PoolContribution = 7,
    SettlementAccounts = 8,
    Excess = 9,
    Margin = 10,
    ClearingFundDeposit = 11,
    HouseCapital = 12,
    SurvivorsCollateral = 13,
    Call = 14,

    /// <summary>Nobody was left to bear it, so it stays with the house.</summary>
    Uncovered = 15,

    /// <summary>Got back from the defaulter, and repaid to those who bore the loss.</summary>
    Recovery = 16,

    /// <summary>Not a share either: what is left of the defaulter's own, and goes back to it.</summary>
    Surplus = 17,
}
