using CdsFunctions.Domain.Shared.Statistics;

namespace CdsFunctions.Domain.Securities.RiskFunds;

/// <summary>
/// The collateral that one participant must hold in the CNS participant fund on one day, with the figures from which it
/// is calculated. All amounts are in CAD.
/// </summary>
/// <remarks>
/// <para>
/// Value at risk (VaR) estimates how much the participant's positions could lose before the house could close them out.
/// An unpaid mark is a loss from marking positions to market that the participant has not yet paid. The calculation
/// follows sections 16.3 to 16.6 of CDS's guide "Participating in CDS Services".
/// </para>
/// <para>
/// For example, today's VaR is 3,000, the mean VaR is 4,000 and the largest unpaid mark is 3,000. The requirement is
/// √(4,000² + 3,000²) = 5,000.
/// </para>
/// </remarks>
/// <param name="Diversified">
/// The VaR of the positions that are liquid enough to offset one another, taken together.
/// </param>
/// <param name="Undiversified">The sum of the risks of all the other positions, each taken alone.</param>
/// <param name="RecentVars">The VaR of each recent business day, by default 20 days, with today's last.</param>
/// <param name="RecentMarks">
/// The unpaid mark of each recent business day, by default 50 days, with today's last.
/// </param>
/// <param name="Surcharge">
/// The extra collateral due because the position component is above the central counterparty (CCP) cap. The surcharge
/// is not part of <see cref="Requirement"/>.
/// </param>
/// <param name="CapLevel">The number of the CCP cap's three thresholds that the position component is above.</param>
/// <param name="Positions">The net position in each security, and what it adds to the VaR.</param>
[MemoryPackable]
public sealed partial record FundRequirement(
    PartyId Participant,
    Money Diversified,
    Money Undiversified,
    decimal[] RecentVars,
    decimal[] RecentMarks,
    Money Surcharge,
    int CapLevel,
    Page<PositionRisk[]> Positions
)
{
    /// <summary>Today's value at risk, which is the diversified part plus the undiversified part.</summary>
    [MemoryPackIgnore]
    public Money Var => Money.Cad(RecentVars[^1]);

    [MemoryPackIgnore]
    public Money MeanVar => Money.NearestHalfUp(RecentVars.Average(), Currency.CAD);

    /// <summary>
    /// The part of the requirement that covers positions: today's VaR, or the mean of the recent days' VaR if that is
    /// larger.
    /// </summary>
    [MemoryPackIgnore]
    public Money PositionComponent => Money.Cad(Math.Max(Var.Amount, MeanVar.Amount));

    /// <summary>The part of the requirement that covers marks: the largest unpaid mark of the recent days.</summary>
    [MemoryPackIgnore]
    public Money MarkComponent => Money.Cad(RecentMarks.Max());

    /// <summary>
    /// The collateral required: the square root of the sum of the squares of the position component and the mark
    /// component.
    /// </summary>
    [MemoryPackIgnore]
    public Money Requirement =>
        Money.Estimate(double.Hypot((double)PositionComponent.Amount, (double)MarkComponent.Amount));
}
