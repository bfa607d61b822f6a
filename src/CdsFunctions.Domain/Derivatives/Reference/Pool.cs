namespace CdsFunctions.Domain.Derivatives.Reference;

/// <summary>Margin requirements add up into the first three. Each has its own collateral.</summary>
public enum Pool : byte
{
    Firm = 0,
    Gcm = 1,
    NonGcm = 2,
    ClearingFund = 3,
    LiquidityFund = 4,
}

public static class Pools
{
    public static string Text(this Pool pool) =>
        pool switch
        {
            Pool.Firm => "firm",
            Pool.Gcm => "GCM",
            Pool.NonGcm => "non-GCM",
            Pool.ClearingFund => "clearing fund",
            _ => "liquidity fund",
        };

    public static bool IsMargin(this Pool pool) => pool < Pool.ClearingFund;
}
