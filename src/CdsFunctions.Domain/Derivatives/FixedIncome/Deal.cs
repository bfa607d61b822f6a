namespace CdsFunctions.Domain.Derivatives.FixedIncome;

/// <summary>What the two sides must agree on.</summary>
/// <param name="Quantity">Of face.</param>
/// <param name="Price">Without accrued interest.</param>
/// <param name="CloseDate">Null for a cash trade.</param>
/// <param name="Rate">A repo's, over 365 days.</param>
[MemoryPackable]
public sealed partial record DealTerms(
    Isin Isin,
    long Quantity,
    Price Price,
    DateOnly ValueDate,
    DateOnly? CloseDate,
    decimal? Rate
);

public enum LegKind : byte
{
    Cash = 0,
    Opening = 1,
    Closing = 2,

    /// <summary>What has settled of a net that has not all settled. It has the opposite sign to what is owed.</summary>
    PartSettled = 3,

    /// <summary>A bond that matures undelivered is owed in cash, at par.</summary>
    Redemption = 4,

    /// <summary>It passes from a defaulter to the house.</summary>
    TakenOver = 5,
}

/// <summary>What one account receives from the house on one date. A negative figure is what it gives.</summary>
/// <param name="Deal">Zero for the kinds that belong to no one trade.</param>
[MemoryPackable]
public sealed partial record Leg(
    AccountId Account,
    Isin Isin,
    DateOnly Date,
    LegKind Kind,
    long Quantity,
    Money Amount,
    long Deal = 0,
    string? TradeId = null
)
{
    public Leg Opposite(LegKind kind) => this with { Kind = kind, Quantity = -Quantity, Amount = -Amount, Deal = 0 };
}

public enum Stage : byte
{
    Forward = 0,
    Running = 1,
    Closed = 2,
}

/// <summary>A repo or a cash trade that has been novated. The house stands between its two sides.</summary>
/// <param name="Seller">In a repo, the side that sells first and borrows the cash.</param>
/// <param name="Amount">What the buyer pays, with the accrued interest.</param>
[MemoryPackable]
public sealed partial record Deal(
    long Number,
    string Id,
    DateOnly TradeDate,
    AccountId Seller,
    AccountId Buyer,
    DealTerms Terms,
    Money Accrued,
    Money Amount,
    Stage SellerStage = Stage.Forward,
    Stage BuyerStage = Stage.Forward
)
{
    [MemoryPackIgnore]
    public bool IsRepo => Terms.CloseDate is not null;

    [MemoryPackIgnore]
    public DateOnly LastDate => Terms.CloseDate ?? Terms.ValueDate;

    /// <summary>The repo interest that has run by a date.</summary>
    public Money InterestTo(DateOnly date) =>
        Interest(
            Terms.Rate ?? 0,
            Math.Clamp(date.DayNumber, Terms.ValueDate.DayNumber, LastDate.DayNumber) - Terms.ValueDate.DayNumber
        );

    public Money Interest(decimal rate, int days) =>
        Money.NearestHalfUp(Amount.Amount * rate * days / Coupons.DaysInYear, Currency.CAD);

    public Contract[] Sides() => [new(this, Sells: true), new(this, Sells: false)];

    /// <summary>A leg that has settled moves its own side on, whatever the other side has done.</summary>
    internal Deal After(Leg settled)
    {
        var stage = settled.Kind == LegKind.Opening ? Stage.Running : Stage.Closed;
        return IsSellers(settled) ? this with { SellerStage = stage } : this with { BuyerStage = stage };
    }

    internal static bool IsSellers(Leg leg) => leg.Quantity < 0 != (leg.Kind == LegKind.Closing);
}
